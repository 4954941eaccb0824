"""The checked inputs of `geoint haps zones`, which its three forms share."""

from collections.abc import Sequence
from dataclasses import dataclass

from geopandas import GeoDataFrame

from geoint.framework.run import Run
from geoint.methods.sf1601 import Platforms, Receiver
from geoint.methods.sf1601.layouts import Place
from geoint.radio.judgement import Condition
from geoint.radio.protection import Protection


@dataclass(frozen=True, eq=False)
class Case:
    """A deployment, a receiver, its criterion, and what they rest on."""

    run: Run
    frame: GeoDataFrame
    centre: Place
    platforms: Platforms
    receiver: Receiver
    protection: Protection
    conditions: Sequence[Condition]

    @property
    def criterion_db(self) -> float:
        """The highest I/N that is allowed."""
        return self.protection.threshold
