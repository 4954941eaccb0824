"""Territories, and the ITU administrations that speak for them."""

from collections.abc import Iterable
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from geoint import data
from geoint.core import notices
from geoint.core.errors import InputError, nearest_spelling
from geoint.core.wording import counted, listed
from geoint.data.codes import name_key
from geoint.data.tables import read_table
from geoint.shapes.agreement import Neighbour
from geoint.shapes.borders import OFFSHORE_KM, border_index
from geoint.shapes.planar import merged, polygons

BORDER_ERROR_KM = 10.0  # how far the bundled borders can be from the true ones: see docs/data.md
ZONE_KEYS = ("countries", "administrations", "other_areas")
_NO_ADMINISTRATION = "none"
_YES = {"1", "1.0", "true", "y", "yes"}


@dataclass(frozen=True)
class Administrations:
    """The administrations that a zone touches.

    Attributes
    ----------
    symbols
        Their ITU symbols, sorted.
    other_areas
        The names of the areas that have no administration or are disputed, sorted. If a disputed
        area has an administration, that administration is in `symbols` too.
    """

    symbols: list[str]
    other_areas: list[str]


class Territories:
    """Borders, with the ITU administration that speaks for each territory.

    An administration is known by its ITU symbol. An area that has no administration, or that is
    disputed, is known by its name. The methods call either of these a *key*.

    Parameters
    ----------
    borders
        A table with `name`, `iso_a2` and `geometry`. The default is `geoint.data.territories`.
        A column `administration` overrides the second-hand table `geoint.data.administrations`:
        it holds an ITU symbol, a country's name, or "none". A column `disputed` holds yes or no.
        A blank cell in either keeps the bundled value.

    Examples
    --------
    >>> from geoint.shapes import geodesic_circle
    >>> Territories().touched(geodesic_circle(lat=36.2, lon=-5.4, radius_km=15))
    Administrations(symbols=['E', 'G'], other_areas=['Gibraltar'])
    """

    def __init__(self, borders: gpd.GeoDataFrame | None = None) -> None:
        self._index, self._is_bundled = border_index(borders), borders is None
        table = self._index.table
        self._names = table["name"].to_numpy(dtype=str)
        self._codes = table["iso_a2"].fillna("").to_numpy(dtype=str)
        bundled = data.administrations().set_index("iso_a2")["administration"].to_dict()
        stated, disputed = _column(table, "administration"), _column(table, "disputed")
        symbols = {text: _stated_symbol(text) for text in set(stated) - {""}}
        pairs = zip(stated, self._codes, strict=True)
        self._symbols = np.array([symbols.get(t, bundled.get(c, "")) for t, c in pairs], dtype=str)
        self._second_hand = stated == ""
        known = self._second_hand & _known_as_disputed(self._names, self._codes)
        said = np.isin(np.char.lower(disputed), list(_YES))
        self._apart = np.where(disputed == "", known, said) | (self._symbols == "")

    def countries_touched(self, zone: BaseGeometry) -> list[str]:
        """The sorted names of the countries and territories that a zone reaches into.

        Parameters
        ----------
        zone
            Polygons, lines or points, in degrees of longitude and latitude.
        """
        return self._index.names_touched(zone)

    def touched(self, zone: BaseGeometry) -> Administrations:
        """The administrations and the other areas that a zone reaches into.

        Parameters
        ----------
        zone
            Polygons, lines or points, in degrees of longitude and latitude.
        """
        return self._of_rows(self._index.rows_touched(zone))

    def describe(self, zone: BaseGeometry) -> dict[str, list[str]]:
        """The lists `countries`, `administrations` and `other_areas` of a zone, for a summary.

        Parameters
        ----------
        zone
            Polygons, lines or points, in degrees of longitude and latitude.
        """
        rows = self._index.rows_touched(zone)
        found, names = self._of_rows(rows), sorted(set(self._names[rows].tolist()))
        return dict(zip(ZONE_KEYS, (names, found.symbols, found.other_areas), strict=True))

    def nearly_touched(self, zone: BaseGeometry) -> list[str]:
        """The keys of those that a zone misses by under 10 km, the error of the bundled borders.

        Parameters
        ----------
        zone
            Polygons, in degrees of longitude and latitude.
        """
        edges = shapely.segmentize(shapely.MultiPolygon(polygons(zone)), 0.02)
        lon, lat = shapely.get_coordinates(edges).T
        if not len(lat):
            return []
        near = self._index.rows_near(lat=lat, lon=lon, distance_km=BORDER_ERROR_KM)
        close, inside = self._of_rows(np.unique(np.concatenate(near))), self.touched(zone)
        keys = [*close.symbols, *close.other_areas]
        return [key for key in keys if key not in {*inside.symbols, *inside.other_areas}]

    def areas(self) -> gpd.GeoDataFrame:
        """Every territory of the borders, with its administration.

        Returns
        -------
        geopandas.GeoDataFrame
            `name`, `iso_a2`, `administration` (its ITU symbol, or ""), `listed_apart` (whether it
            is disputed or has no administration) and `geometry`.
        """
        self._state_standing(np.arange(len(self._names)))
        columns = {
            "name": self._names,
            "iso_a2": self._codes,
            "administration": self._symbols,
            "listed_apart": self._apart,
        }
        return gpd.GeoDataFrame(columns, geometry=self._index.table.geometry.to_numpy(), crs=4326)

    def outlines(self) -> gpd.GeoDataFrame:
        """The outline of every administration, and of every area that is listed apart.

        Returns
        -------
        geopandas.GeoDataFrame
            `key`, `name`, `administration` (the ITU symbol; "" for an area that is listed apart)
            and `geometry`. A disputed area has a row of its own, and is also part of the row of
            its administration if it has one.
        """
        everyone = self._of_rows(range(len(self._names)))
        keys = [*everyone.symbols, *everyone.other_areas]
        table = {
            "key": keys,
            "name": [self._name(key) for key in keys],
            "administration": [*everyone.symbols, *[""] * len(everyone.other_areas)],
        }
        return gpd.GeoDataFrame(table, geometry=[self._outline([k]) for k in keys], crs=4326)

    def outline(self, names: str | Iterable[str]) -> BaseGeometry:
        """All the territory of one or more administrations.

        Parameters
        ----------
        names
            Whatever `find` takes: ITU symbols, names or ISO codes.
        """
        texts = [names] if isinstance(names, str) else list(names)
        keys = [self.find(text) for text in texts]
        for text, key in zip(texts, keys, strict=True):
            if not (rows := self._rows_of([key])).size:
                raise InputError(
                    f"The borders have no territory for {text!r} ({key}); give borders that do."
                )
            self._state_standing(rows)
            notices.note(f"{self.label(key)} speaks for: {'; '.join(self._names[rows])}.")
        return self._outline(keys)

    def find(self, text: str) -> str:
        """The key of the administration that a user has named.

        Parameters
        ----------
        text
            An ITU symbol, or the name or ISO code of a country or territory.

        Returns
        -------
        str
            The ITU symbol, or the name of an area that has no administration.
        """
        if text.strip() and (same := np.char.upper(self._symbols) == text.strip().upper()).any():
            return str(self._symbols[same][0])
        symbol = data.administration_symbol(text)
        rows = np.array([name_key(name) == name_key(text) for name in self._names])
        if not rows.any():
            rows = self._codes == (data.country_code(text) or text.upper() or "?")
        keys = sorted(set(np.where(self._symbols == "", self._names, self._symbols)[rows].tolist()))
        if len(keys) > 1 and symbol not in keys:
            raise InputError(f"{text!r} could be {listed(keys)}. Give one of these instead.")
        if key := (keys[0] if len(keys) == 1 else symbol):
            return str(key)
        hint = nearest_spelling(text, self._names.tolist()) or " Give its ITU symbol or its name."
        raise InputError(f"No administration is called {text!r}.{hint}")

    def label(self, key: str) -> str:
        """A key as a message shows it, such as ``Germany (D)``.

        Parameters
        ----------
        key
            An ITU symbol, or the name of an area that is listed apart.
        """
        name = self._name(key)
        return key if name == key else f"{name} ({key})"

    def at(self, *, lat: ArrayLike, lon: ArrayLike) -> NDArray[np.str_]:
        """The administration to which a station at each point can be taken to belong.

        A point up to 25 km off a coast takes that coast's administration. A warning names the
        points that are so near to another administration that the answer could be wrong.

        Parameters
        ----------
        lat, lon
            The points, in degrees. They broadcast.

        Returns
        -------
        numpy.ndarray
            ITU symbols. The symbol is "" on the open sea, in an area with no administration and
            in a disputed area: there, every administration must be taken as foreign.
        """
        rows = self._index.rows_at(lat=lat, lon=lon, offshore_km=OFFSHORE_KM)
        self._state_standing(rows[rows >= 0])
        symbols = np.asarray(np.append(np.where(self._apart, "", self._symbols), "")[rows])
        lat, lon = (np.broadcast_to(angle, rows.shape)[symbols != ""] for angle in (lat, lon))
        self._warn_of_doubt(lat, lon, symbols[symbols != ""])
        return symbols

    def _warn_of_doubt(self, lat: ArrayLike, lon: ArrayLike, symbols: NDArray[np.str_]) -> None:
        """A neighbour that is taken for a station's own administration is never asked."""
        at_sea = self._index.rows_at(lat=lat, lon=lon, offshore_km=0) < 0
        rivals: list[set[str]] = []
        on_land_km = BORDER_ERROR_KM if self._is_bundled else 0.0
        for chosen, reach_km in ((at_sea, OFFSHORE_KM), (~at_sea, on_land_km)):
            if chosen.any() and reach_km:
                where = {"lat": np.asarray(lat)[chosen], "lon": np.asarray(lon)[chosen]}
                near = self._index.rows_near(**where, distance_km=reach_km)
                for own, rows in zip(symbols[chosen], near, strict=True):
                    if others := set(self._symbols[rows].tolist()) - {own, ""}:
                        rivals.append({str(own), *others})
        if rivals:
            notices.warn(
                f"The administration of {counted(len(rivals), 'station')} near a border between "
                f"{listed(map(self.label, sorted(set.union(*rivals))), 8)} was taken from its "
                "position, and could be wrong. State the administration to be sure."
            )

    def _of_rows(self, rows: Iterable[int]) -> Administrations:
        chosen = np.fromiter(rows, dtype=int)
        self._state_standing(chosen)
        return Administrations(
            sorted(set(self._symbols[chosen].tolist()) - {""}),
            sorted(set(self._names[chosen][self._apart[chosen]].tolist())),
        )

    def _state_standing(self, rows: NDArray[np.int_]) -> None:
        if self._second_hand[rows].any():
            text = "The ITU symbols, and which administration speaks for each territory"
            notices.assume("administrations", "second-hand", text)

    def _rows_of(self, keys: list[str]) -> NDArray[np.int_]:
        named = self._apart & np.isin(self._names, keys)
        return np.flatnonzero(np.isin(self._symbols, keys) | named)

    def _outline(self, keys: list[str]) -> BaseGeometry:
        return merged(self._index.table.geometry.iloc[self._rows_of(keys)])

    def _name(self, key: str) -> str:
        """An administration's name: that of its home country in the borders, if they have it."""
        table = read_table("administrations.csv")
        home = table[(table["itu_symbol"] == key) & (table["administration"] == key)]
        for code, name in zip(home["iso_a2"], home["name"], strict=True):
            names = [n for n in self._names[self._codes == code] if data.country_code(n) == code]
            return str(names[0] if len(names) == 1 else name)
        return key


def neighbour_of(territories: Territories, key: str) -> Neighbour:
    """The administration of an ITU symbol, or the area of a name, as an `Agreement` takes it."""
    return Neighbour(key, territories.label(key), is_area=key not in territories._symbols)


def _column(table: pd.DataFrame, name: str) -> NDArray[np.str_]:
    """A column as trimmed text, whatever the case of its header; blank if there is none."""
    for header in table.columns:
        if str(header).strip().casefold() == name:
            cells = ["" if pd.isna(cell) else str(cell).strip() for cell in table[header]]
            return np.array(cells, dtype=str)
    return np.full(len(table), "")


def _stated_symbol(text: str) -> str:
    """A symbol that the bundled table lacks stands as it is written: the user may know better."""
    if text.casefold() == _NO_ADMINISTRATION:
        return ""
    return data.administration_symbol(text) or text


def _known_as_disputed(names: NDArray[np.str_], codes: NDArray[np.str_]) -> NDArray[np.bool_]:
    disputed = read_table("disputed_areas.csv")
    keys, own_codes = set(map(name_key, disputed["name"])), set(disputed["iso_a2"]) - {""}
    pairs = zip(names.tolist(), codes.tolist(), strict=True)
    return np.array([name_key(name) in keys or code in own_codes for name, code in pairs], bool)
