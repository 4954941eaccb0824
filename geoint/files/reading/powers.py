"""An e.i.r.p. that a table gives in parts: the transmitter's power, and the antenna's gain."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from geoint.core import notices
from geoint.core.accounts import ColumnRead
from geoint.core.arrays import Bools, Floats
from geoint.files.reading.matching import Match
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column

_GAIN = Column("gain_dbi", low=-100, high=100, end="tx")
_LOSS = Column("feeder_loss_db", aliases=("cable loss", "line loss"), low=0, high=100, end="tx")


def power_parts(forms: Sequence[Column]) -> list[Column]:
    """The gain, the feeder's loss, and a power for each form (total or density) of the e.i.r.p."""
    names = [form.name.replace("eirp", "power") for form in forms]
    return [_GAIN, _LOSS, *(Column(name, end="tx") for name in names)]


def eirp_from_parts(
    table: RawTable,
    form: Column,
    lacking: Bools,
    matches: Mapping[str, Match | None],
    read: Callable[[Column, Match], Floats],
) -> Floats | None:
    """Power plus gain less the feeder's loss, in the `lacking` rows; None if no row has both."""
    parts = power_parts([form])[-1], _GAIN, _LOSS
    power, gain, loss = (matches.get(part.name) for part in parts)
    if not power or not gain:
        return None
    total = read(parts[0], power) + read(_GAIN, gain)
    formula = f"{table.headers[power.place]} + {table.headers[gain.place]}"
    if loss:
        total -= np.nan_to_num(read(_LOSS, loss))
        formula += f" - {table.headers[loss.place]}"
    total[~lacking] = np.nan
    if np.isnan(total).all():
        return None
    cause = f"gives an {form.name} outside {form.low:g} to {form.high:g}, by {formula}."
    table.faults.add_where((total < form.low) | (total > form.high), cause)
    table.read.append(ColumnRead(form.name, formula, "", "the power plus the antenna's gain"))
    notices.warn(
        f"{table.label}: where no e.i.r.p. is given, it was taken as {formula}. If that power is "
        f"already the radiated one, name it with --column {form.name}=HEADER. To use a flag or the "
        f"default, say --column {form.name}= (no header)."
    )
    return total
