"""A user's loss model or pfd mask, as a table of two columns."""

from collections.abc import Callable
from typing import Any, TypeVar

from geoint.core.errors import InputError
from geoint.files.reading import Column, Reader, Schema, Source
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.slant import SlantLossTable
from geoint.radio.propagation.terrestrial import GroundLossTable

Curve = TypeVar("Curve")

_ELEVATION = Column("elevation_deg", aliases=("angle",), required=True, low=-90, high=90)
_ARRIVAL = Column("arrival_deg", aliases=("angle", "elevation"), required=True, low=-90, high=90)
_DISTANCE = Column("distance_km", required=True, low=0, high=20_040)
_LOSS = Column("loss_db", aliases=("attenuation",), required=True, low=-100, high=1000)


def read_slant_loss_table(reader: Reader, source: Source, noun: str) -> SlantLossTable:
    """Read `elevation_deg` and `loss_db`, the loss beyond free space."""
    return _read(reader, source, Schema(noun, (_ELEVATION, _LOSS)), SlantLossTable)


def read_ground_loss_table(reader: Reader, source: Source, noun: str) -> GroundLossTable:
    """Read `distance_km` and `loss_db`, the whole basic transmission loss."""
    return _read(reader, source, Schema(noun, (_DISTANCE, _LOSS)), GroundLossTable)


def read_mask_table(reader: Reader, source: Source, noun: str, column: str) -> PfdMask:
    """Read `arrival_deg` and the limit, whose `column` names its unit. An angle that is given
    twice, in a table whose angles rise, is a step."""
    level = Column(column, aliases=("limit", "level"), required=True, low=-300, high=50)

    def mask(angles: Any, levels: Any) -> PfdMask:
        return PfdMask.from_points(*zip(angles, levels, strict=True))

    return _read(reader, source, Schema(noun, (_ARRIVAL, level)), mask)


def _read(reader: Reader, source: Source, schema: Schema, make: Callable[..., Curve]) -> Curve:
    frame, (x, y) = reader.table(source, schema), (column.name for column in schema.columns)
    rows = frame[::-1] if frame[x].iloc[0] > frame[x].iloc[-1] else frame
    rows = rows.sort_values(x, kind="stable")
    try:
        return make(rows[x].to_numpy(), rows[y].to_numpy())
    except InputError as error:
        raise InputError(f"{frame.attrs['source']}: {error}") from None
