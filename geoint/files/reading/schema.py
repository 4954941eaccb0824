"""What a study asks of a table."""

import math
from dataclasses import dataclass, replace

from geoint.files.reading.units import Unit, parse_unit, split_name

QUANTITIES = ("number", "text", "choice", "yes/no", "country", "population")
_DATUMS = {"height": "sea", "altitude": "sea", "ground": "sea", "antenna_height": "ground"}


@dataclass(frozen=True)
class Column:
    """One column. Its name is canonical, and ends in its unit if it has one: `height_m`.

    `quantity` is one of `QUANTITIES`; it follows from `choices`, and from the names `country` and
    `population`. `aliases` are other names, with no unit. `low` and `high` are inclusive. A column
    that is not required gets `default` (else NaN or None) wherever it is absent or blank.
    `end` is `tx` or `rx` for a value that belongs to one end of a link, if its name does not say.
    A `lenient` column is one that a study can do without: a header that only resembles it, or that
    has text among its numbers, is left unread and not refused. A `seldom` column is another way to
    give what other columns give, so the account does not report that a table lacks it.
    """

    name: str
    quantity: str = "number"
    aliases: tuple[str, ...] = ()
    required: bool = False
    default: float | str | bool | None = None
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    end: str = ""
    lenient: bool = False
    seldom: bool = False

    def __post_init__(self) -> None:
        if self.quantity not in QUANTITIES:
            raise ValueError(f"quantity is {self.quantity!r}; it must be one of {QUANTITIES}.")
        if self.quantity == "number" and self.choices:
            object.__setattr__(self, "quantity", "choice")
        elif self.quantity == "number" and self.name in ("country", "population"):
            object.__setattr__(self, "quantity", self.name)

    @property
    def is_numeric(self) -> bool:
        """Whether its values are float64."""
        return self.quantity in ("number", "population")

    @property
    def stem(self) -> str:
        """The name without its unit."""
        return split_name(self.name)[0] if self.is_numeric else self.name

    @property
    def plain_stem(self) -> str:
        """The name without its unit and its end of a link: `height` for `tx_height_m`."""
        return self.stem[3:] if self.stem.startswith(("tx_", "rx_")) else self.stem

    @property
    def datum(self) -> str:
        """What a height counts from, `sea` or `ground`. It is blank for any other column."""
        return _DATUMS.get(self.plain_stem, "")

    @property
    def unit(self) -> Unit | None:
        """The unit in which its values are returned."""
        if self.quantity == "population":
            return parse_unit("persons")
        return split_name(self.name)[1] if self.is_numeric else None


@dataclass(frozen=True)
class Schema:
    """A table: the plural noun that flags and messages call it by, and its columns.

    `name` and the position are implied. With `ends=("tx", "rx")` each row has two positions,
    `tx_lat`, `tx_lon`, `rx_lat` and `rx_lon`; `lat`, `lon` and the geometry are the first's.
    """

    noun: str
    columns: tuple[Column, ...] = ()
    ends: tuple[str, ...] = ()

    @property
    def singular(self) -> str:
        """What one row is, as in the default name `platform 3`."""
        return self.noun[:-3] + "y" if self.noun.endswith("ies") else self.noun.removesuffix("s")

    @property
    def end(self) -> str:
        """The end of a link that a row is: `tx` if it radiates, and otherwise `either`."""
        radiates = any(column.stem in ("eirp", "power") for column in self.columns)
        return "tx" if radiates else "either"

    def to_match(self, *, named: bool = True) -> list[Column]:
        """The columns to look for, each with its end of a link; `name` is the first, if `named`."""
        name = Column("name", "text", aliases=(f"{self.singular} name", self.singular))
        own = [column for column in self.columns if not named or column.name != "name"]
        return [self._with_end(column) for column in ([name] if named else []) + own]

    def _with_end(self, column: Column) -> Column:
        if column.stem != column.plain_stem:
            heights = HEIGHT.aliases if column.plain_stem == "height" else ()
            return replace(column, end=column.stem[:2], aliases=(*column.aliases, *heights))
        if column.end or not self.ends:
            return replace(column, end=column.end or self.end)
        ends = {"eirp": "tx", "power": "tx", "frequency": "either", "bandwidth": "either"}
        return replace(column, end=ends.get(column.stem, ""))

    def height(self, end: str = "") -> Column | None:
        """The column that a position's third coordinate fills."""
        names = [f"{end}_{name}".lstrip("_") for name in ("height_m", "altitude_km", "altitude_m")]
        return next((column for column in self.columns if column.name in names), None)


HEIGHT = Column("height_m", aliases=("altitude", "elevation"), low=-500, high=9000)
"""Of a site or station, above sea level."""
ALTITUDE = Column("altitude_km", aliases=("height",), low=1, high=100)
"""Of a high-altitude platform."""

CITIES = Schema(
    "cities",
    (
        Column(
            "population",
            aliases=("pop", "pop_max", "inhabitants", "total population", "einwohner", "poblacion"),
            required=True,
            low=0,
            high=200e6,
        ),
        Column("country"),
    ),
)
