"""The account of a table that has been read."""

import numpy as np

from geoint.core import notices
from geoint.core.accounts import Account
from geoint.core.arrays import Bools
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.files.reading.numbers import readings
from geoint.files.reading.raw import RawTable
from geoint.files.reading.values.columns import ColumnReader


def account_of(table: RawTable, columns: ColumnReader) -> tuple[Account, Bools]:
    """A table's account, and the rows to keep: all but the cities with no population."""
    account = Account(table.flags.noun, table.label, table.word, len(table.rows))
    for rows, reason in table.left_out:
        account.records += len(rows)
        account.leave_out(rows, reason)
    kept = _with_population(table, columns)
    account.leave_out(table.numbers_of(~kept), "no population")
    account.columns, account.defaults = table.read, columns.defaults(kept)
    account.unread_columns = [table.headers[place] for place in columns.unread()]
    account.unread_parts = table.unread_parts
    if not table.has_header:
        _warn_of_nameless_columns(table, columns, account)
    return account, kept


def _with_population(table: RawTable, columns: ColumnReader) -> Bools:
    """The rows to keep. Gazetteers list many places whose population is not known."""
    blanks = [blank for c, blank in columns.blanks.items() if c.quantity == "population"]
    unknown = blanks[0] if blanks else np.zeros(len(table.rows), dtype=bool)
    if unknown.all():
        raise InputError(f"{table.label}: no {table.word} gives a population. Fill in that column.")
    if unknown.any():
        rows = listed(table.numbers_of(unknown), 12)
        notices.warn(
            f"{table.label}: left out {counted(unknown.sum(), table.word)} with no population "
            f"({table.word} {rows}). The result does not count these places."
        )
    return ~unknown


def _warn_of_nameless_columns(table: RawTable, columns: ColumnReader, account: Account) -> None:
    """With no header, any column of numbers could hold a value that has taken its default."""
    places = [
        place for place in columns.unread() if any(readings(t)[0] for t in table.texts(place))
    ]
    if places and account.defaults:
        name = account.defaults[0].column
        notices.warn(
            f"{table.label} has no header, so the values in column {listed(p + 1 for p in places)} "
            f"were not used, and {listed(item.column for item in account.defaults)} took defaults. "
            f"Name any column that matters, as in {table.flag(name, places[0])}."
        )
