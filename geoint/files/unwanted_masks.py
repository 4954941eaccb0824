"""A user's mask of unwanted emissions, as a table."""

from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading import Column, Reader, Schema, Source
from geoint.radio.limits.unwanted import UnwantedMask, tabled_mask

_OFFSET = Column("offset_mhz", aliases=("offset from edge",), required=True, low=0)
_LEVELS = (
    Column("power_dbm_mhz", aliases=("level", "limit"), low=-300, high=150),
    Column("eirp_dbw_mhz", low=-300, high=150),
    Column("attenuation_db", low=0, high=300),
)


def read_unwanted_mask(reader: Reader, source: Source, noun: str) -> UnwantedMask:
    """Read `offset_mhz` from the carrier's edge, and one column of levels."""
    rows = reader.table(source, Schema(noun, (_OFFSET, *_LEVELS)))
    where, names = rows.attrs["source"], [column.name for column in _LEVELS]
    given = [name for name in names if rows[name].notna().any()]
    if len(given) != 1 or rows[given[0]].isna().any():
        raise InputError(f"{where} must have just one of {listed(names)}, with no blank cell.")
    if rows["offset_mhz"].iloc[0] > rows["offset_mhz"].iloc[-1]:
        rows = rows[::-1]  # so that the two sides of a step keep their order
    rows = rows.sort_values("offset_mhz", kind="stable")
    try:
        return tabled_mask(rows["offset_mhz"].to_numpy(), rows[given[0]].to_numpy(), given[0])
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
