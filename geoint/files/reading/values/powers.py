"""An e.i.r.p. that a table gives in parts: the transmitter's power, and the antenna's gain."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import listed
from geoint.files.reading.matching import Match, match_columns
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.unit_columns import power_type_column

_GAIN = Column("gain_dbi", low=-100, high=100, end="tx")
_LOSS = Column("feeder_loss_db", low=0, high=100, end="tx")


def eirp_from_parts(
    table: RawTable,
    found: Mapping[Column, Any],
    matches: Mapping[str, Match | None],
    unread: Sequence[int],
    read: Callable[[Column, Match], Floats],
) -> dict[Column, Floats]:
    """Power plus gain less the feeder's loss, for the rows that have no e.i.r.p. in any form.

    `found` and `matches` are the schema's values and headers. A total power gives the total
    e.i.r.p., and a density the density, if the schema has both.
    """
    powers = {c: Column(f"power{c.name[4:]}", end="tx") for c in found if c.stem == "eirp"}
    given = [np.isnan(v) for c, v in found.items() if "eirp" in c.stem and v is not None]
    lacking = np.all([np.ones(len(table.rows), dtype=bool), *given], axis=0)
    is_declined = any(matches.get(form.name, True) is None for form in powers)
    if not powers or is_declined or not lacking.any():
        return {}
    if power_type_column(table, unread) is not None:  # then the power is a radiated one
        return {}
    numeric = {p for p in unread if any(map(str.isdigit, "".join(table.sample(p)[:1])))}
    others = set(range(len(table.headers))) - numeric
    parts = match_columns(table, [_GAIN, _LOSS, *powers.values()], others)
    own = {column.name for column in found if column.end == "tx"}
    gain = (matches if _GAIN.name in own else parts).get(_GAIN.name)
    loss = None if _LOSS.name in own else parts.get(_LOSS.name)  # the study takes off its own
    sums = {}
    for form, column in powers.items():
        if not gain or not (power := parts.get(column.name)):
            continue
        power_db = np.where(lacking, read(column, power), np.nan)
        sums[form] = total = power_db + read(_GAIN, gain)
        formula = f"{table.headers[power.place]} + {table.headers[gain.place]}"
        if loss:
            total -= np.nan_to_num(read(_LOSS, loss))
            formula += f" - {table.headers[loss.place]}"
        cause = f"gives an {form.name} outside {form.low:g} to {form.high:g}, by {formula}."
        table.faults.add_where((total < form.low) | (total > form.high), cause)
        table.record(form.name, formula, "", "the power plus the antenna's gain")
        rows = listed(table.numbers_of(np.isnan(total) & ~np.isnan(power_db)), 12)
        notices.warn(
            f"{table.label}: where no e.i.r.p. is given, it was taken as {formula}. If that power "
            f"is already the radiated one, name it with --column {form.name}=HEADER. To use a flag "
            f"or the default, say --column {form.name}= (no header)."
            + f" The power in {table.word} {rows} has no gain, and was not used."
            * bool(rows)
        )
    return sums
