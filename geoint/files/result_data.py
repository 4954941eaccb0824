"""The data of a result, as the writers take it."""

from dataclasses import dataclass, field
from typing import Any

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.drawing.figures import Field, Map, Plot, Sheet
from geoint.files.study_file import StudyRecord


@dataclass(eq=False, repr=False)
class ResultData:
    """All that a result folder is made from. `geoint.Result` describes each field."""

    verdict: str
    summary: dict[str, Any]
    layers: dict[str, GeoDataFrame] = field(default_factory=dict)
    tables: dict[str, DataFrame] = field(default_factory=dict)
    brief: DataFrame = field(default_factory=DataFrame)
    figures: dict[str, Map | Plot] = field(default_factory=dict)
    fields: dict[str, Field] = field(default_factory=dict)
    sheet: Sheet = field(default_factory=lambda: Sheet(""))
    record: StudyRecord = field(default_factory=lambda: StudyRecord("", {}, {}))
    default_formats: tuple[str, ...] = ()
    """Formats that this result is always written in, such as "geotiff" for a map of loss."""
