"""The flags that settle how files are read, and which of them a table has used."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from geoint.core.errors import InputError, nearest_spelling

Flag = Literal["column", "unit", "sheet", "crs", "year"]
_FLAGS: tuple[Flag, ...] = ("column", "unit", "sheet", "crs")
_EXAMPLES = {"column": "--column lat=Y", "unit": "--unit population=thousands"}
_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
_CRS_AUTHORITIES = {"epsg", "esri", "ogc", "ignf", "urn", "http", "https", "crs"}
_WHY_UNUSED = {
    "column": "no table has that header, or none needs that column",
    "unit": "no table has that column, or its header already states a unit",
    "sheet": "no workbook has that sheet, and no file that layer",
    "crs": "no table has coordinates that it could apply to",
    "year": "no table has a column for each year",
}


@dataclass(frozen=True)
class ReadOptions:
    """The reading flags as typed. ``sites:lat=Y`` aims one at a table; ``lat=Y`` goes to each."""

    column: tuple[str, ...] = ()
    unit: tuple[str, ...] = ()
    sheet: tuple[str, ...] = ()
    crs: tuple[str, ...] = ()
    year: int | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for flag in _FLAGS:
            given = getattr(self, flag) or ()
            entries = (given,) if isinstance(given, str | int) else given
            object.__setattr__(self, flag, tuple(map(str, entries)))


@dataclass
class Setting:
    """One flag, taken apart: ``--column noun:key=value``."""

    flag: Flag
    text: str
    noun: str
    key: str
    value: str
    used: bool = False

    def take(self) -> str:
        """The value, which now counts as used."""
        self.used = True
        return self.value


def _setting(flag: Flag, text: str) -> Setting:
    noun, rest = "", text.strip()
    aimed = re.fullmatch(r"([A-Za-z_ -]+):(.*)", rest, re.DOTALL)
    if aimed and aimed[1].lower() not in _CRS_AUTHORITIES:
        noun, rest = _plain_noun(aimed[1]), aimed[2]
    if flag not in _EXAMPLES:
        return Setting(flag, text, noun, "", rest.strip())
    key, equals, value = rest.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--{flag} {text} needs a name and a value, as in {_EXAMPLES[flag]}.")
    return Setting(flag, text, noun, key.strip(), value.strip())


def _plain_noun(noun: str) -> str:
    return re.sub(r"[ -]", "_", noun.strip().lower())


@dataclass(frozen=True)
class TableFlags:
    """The flags that one table may use: those aimed at it first, then those open to all."""

    noun: str = ""
    encoding: str | None = None
    decimal: str | None = None
    column: Sequence[Setting] = ()
    unit: Sequence[Setting] = ()
    sheet: Sequence[Setting] = ()
    crs: Sequence[Setting] = ()
    year: Sequence[Setting] = ()


class Settings:
    """The options of one run, which remember their use so that a mistyped one is refused."""

    def __init__(self, options: ReadOptions) -> None:
        self._encoding, self._decimal = options.encoding, _MARKS.get(str(options.decimal).lower())
        if options.decimal and not self._decimal:
            raise InputError(f"--decimal is {options.decimal!r}; it must be 'point' or 'comma'.")
        self._all = [_setting(flag, text) for flag in _FLAGS for text in getattr(options, flag)]
        self._all += [] if options.year is None else [_setting("year", str(options.year))]
        self._nouns: set[str] = set()

    def offered(self, noun: str) -> TableFlags:
        """The flags for the table that is read as `noun`."""
        self._nouns.add(plain := _plain_noun(noun))
        own = [s for aim in (plain, "") for s in self._all if s.noun == aim]
        by_flag = {flag: [s for s in own if s.flag == flag] for flag in _WHY_UNUSED}
        return TableFlags(noun, self._encoding, self._decimal, **by_flag)

    def refuse_unused(self) -> None:
        """Refuse every option that changed nothing, since its author expects that it did."""
        if unused := [s for s in self._all if not s.used]:
            causes = (f"--{s.flag} {s.text} was not used: {self._why(s)}" for s in unused)
            raise InputError("\n".join(causes))

    def _why(self, setting: Setting) -> str:
        if setting.noun and setting.noun not in self._nouns:
            hint = nearest_spelling(setting.noun, self._nouns)
            return f"no table was read as {setting.noun!r}.{hint}"
        return f"{_WHY_UNUSED[setting.flag]}."
