"""The receiving sites that a study protects: the bundled telescopes, a table, or typed points."""

from collections.abc import Sequence

import numpy as np
from geopandas import GeoDataFrame
from pandas import Series

from geoint import data
from geoint.core import notices
from geoint.core.errors import InputError, nearest_spelling
from geoint.core.wording import counted, listed
from geoint.files.reading import Column, Schema, keep_rows
from geoint.files.reading.schema import HEIGHT
from geoint.framework.flags import NotWith, rules
from geoint.framework.layers import point_layer
from geoint.framework.parameters import Model, Numbers, Table, parameter
from geoint.framework.run import Run

_COLUMNS = (
    HEIGHT,
    Column(
        "max_frequency_ghz",
        aliases=("highest frequency", "maximum frequency"),
        low=1e-3,
        lenient=True,
    ),
    Column("known_frequency_ghz", low=1e-3, lenient=True),
)


class SiteList(Model):
    """Sites to protect"""

    sites: Table | None = parameter(
        None,
        "a table of sites with name, lat, lon and, if known, height_m and max_frequency_ghz "
        "(default: the bundled radio astronomy sites)",
    )
    site: tuple[str, ...] = parameter((), "protect only the site of this name", metavar="NAME")

    def read_sites(self, run: Run, columns: Sequence[Column] = ()) -> GeoDataFrame:
        """The chosen sites, as points.

        They have `name`, `lat`, `lon`, `height_m`, `max_frequency_ghz`, `known_frequency_ghz`
        and the study's own `columns`. A number that is not known is NaN.
        """
        return _named(self._all_sites(run, Schema("sites", (*_COLUMNS, *columns))), self.site)

    def _all_sites(self, run: Run, schema: Schema) -> GeoDataFrame:
        if self.sites is not None:
            return run.reader.points(self.sites, schema)
        run.use_bundled("radio_astronomy_sites")
        table = data.radio_astronomy_sites()
        blanks = {
            column.name: np.nan if column.default is None and column.is_numeric else column.default
            for column in schema.columns
            if column.name not in table
        }
        return point_layer(table.assign(**blanks))


class Sites(SiteList):
    """A site that is in no table"""

    at: tuple[Numbers, ...] = parameter((), "a site, typed as LAT,LON or LAT,LON,HEIGHT_M")

    flag_rules = rules(NotWith(("sites", "site"), "at", "which gives the sites itself"))

    def _all_sites(self, run: Run, schema: Schema) -> GeoDataFrame:
        return run.reader.typed(self.at, schema) if self.at else super()._all_sites(run, schema)


def _named(sites: GeoDataFrame, wanted: Sequence[str]) -> GeoDataFrame:
    if not wanted:
        return sites
    folded = sites["name"].str.casefold()
    for name in wanted:
        if not (folded == name.casefold()).any():
            holding = sites["name"][folded.str.contains(name.casefold(), regex=False)]
            hint = f" These have it in their names: {'; '.join(holding)}." if len(holding) else ""
            raise InputError(
                f"No site is named {name!r}.{hint or nearest_spelling(name, sites['name'])}"
            )
    return keep_rows(
        sites, folded.isin([name.casefold() for name in wanted]), "not named by --site"
    )


def in_band(sites: GeoDataFrame, lowest_ghz: float) -> GeoDataFrame:
    """The sites without those whose own `max_frequency_ghz` is below a band. None may be left.

    `known_frequency_ghz` is only a lower bound, so it never drops a site.
    """
    below = sites["max_frequency_ghz"] < lowest_ghz
    if below.any():
        notices.warn(
            f"The study leaves out {counted(int(below.sum()), 'site')} whose max_frequency_ghz is "
            f"below {lowest_ghz:g} GHz: {listed(sites['name'][below], 8)}."
        )
    return keep_rows(sites, ~below, f"with max_frequency_ghz below {lowest_ghz:g} GHz")


def known_to_observe(sites: GeoDataFrame, lowest_ghz: float) -> Series:
    """Whether each site is known to observe at frequencies as high as a band's lower edge."""
    return sites[["max_frequency_ghz", "known_frequency_ghz"]].max(axis=1) >= lowest_ghz


def doubt_about_band(
    sites: GeoDataFrame, lowest_ghz: float, band: str = "", *, bundled: bool
) -> str:
    """A clause for a verdict, on those failing `sites` that are not known to reach the band.

    It is empty if there are none. `band` is what it calls the band. A user's own site that states
    no frequency is not doubted.
    """
    stated = sites["known_frequency_ghz"].notna() | bundled
    names = sites["name"][stated & ~known_to_observe(sites, lowest_ghz)]
    if names.empty:
        return ""
    verb = "is" if len(names) == 1 else "are"
    return f"{listed(names)} {verb} not known to observe at {band or f'{lowest_ghz:g} GHz'}"
