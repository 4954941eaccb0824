"""A user's loss model or pfd mask, as a table of two columns."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from pandas import DataFrame

from geoint.core.errors import InputError
from geoint.files.reading import Column, Reader, Schema, Source, refuse_rows
from geoint.files.reading.units import parse_unit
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
    return _read(reader, source, Schema(noun, (_ARRIVAL, _level(column, required=True))), _mask)


def read_satellite_mask_table(
    reader: Reader, source: Source, noun: str
) -> tuple[PfdMask, float | None]:
    """Read `arrival_deg`, and a pfd or a pfd density, as the header says.

    A density comes in dB(W/(m² MHz)), with the bandwidth in MHz that its header states, such as
    0.004. For a pfd that bandwidth is None.
    """
    levels = (_level("pfd_dbw_m2"), _level("pfd_dbw_m2_mhz"))
    frame = reader.table(source, Schema(noun, (_ARRIVAL, *levels)))
    names = [level.name for level in levels if level.name in frame.attrs["given"]]
    if len(names) != 1:
        raise InputError(
            f"{frame.attrs['source']} must have exactly one column of levels: pfd_dbw_m2, "
            "pfd_dbw_m2_mhz or pfd_dbw_m2_4khz."
        )
    (name,) = names
    refuse_rows(frame, frame[name].isna(), f"has no {name}.")
    mask = _curve(frame, _ARRIVAL.name, name, _mask)
    unit = next(read.unit for read in reader.accounts[-1].columns if read.column == name)
    per = re.search(r"/([\d.]*)([kMG]?Hz)$", unit)
    hertz = per and parse_unit(per[2])
    if not per or not hertz:
        return mask, None
    return mask, float(per[1] or 1) * hertz.size / 1e6


def _level(name: str, *, required: bool = False) -> Column:
    return Column(name, aliases=("limit", "level"), required=required, low=-300, high=50)


def _mask(angles: Any, levels: Any) -> PfdMask:
    return PfdMask.from_points(*zip(angles, levels, strict=True))


def _read(reader: Reader, source: Source, schema: Schema, make: Callable[..., Curve]) -> Curve:
    x, y = (column.name for column in schema.columns)
    return _curve(reader.table(source, schema), x, y, make)


def _curve(frame: DataFrame, x: str, y: str, make: Callable[..., Curve]) -> Curve:
    rows = frame[::-1] if frame[x].iloc[0] > frame[x].iloc[-1] else frame
    rows = rows.sort_values(x, kind="stable")
    try:
        return make(rows[x].to_numpy(), rows[y].to_numpy())
    except InputError as error:
        raise InputError(f"{frame.attrs['source']}: {error}") from None
