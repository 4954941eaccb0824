"""`geoint geo cities`: agglomerations, with the radius and hub count that F.1509 gives them."""

from collections.abc import Sequence

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoint import data, shapes
from geoint.core.arrays import Bools
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map
from geoint.framework.geography import Region
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.studies.drs import common

_OFF_COAST_DEG = 0.5


class GeoCities(common.Cities, Region):
    """Selection"""

    country: tuple[str, ...] = parameter((), "keep only the cities of this country")


@study(
    GeoCities,
    example="geoint geo cities --country India",
    main=("country", "territory_of", "cities", "min_population"),
)
def geo_cities(p: GeoCities, run: Run) -> Result:
    """List and map the cities that have hubs, with their radii (F.1509 eqs. 5 and 6).

    --within keeps only the cities inside it.
    """
    cities, _ = p.read_cities(run)
    if p.country or p.territory_of:
        cities = cities[_in_countries(run, cities, p.country) | _under(run, cities, p.territory_of)]
        if cities.empty:
            raise InputError(
                f"No city of {listed(p.country + p.territory_of)} has more than "
                f"{p.min_population:,.0f} people. Lower --min-population."
            )
    hubs = int(cities["hubs"].sum())
    verdict = f"{counted(hubs, 'hub')} in {counted(len(cities), 'city', 'cities')}"
    ranked = cities.sort_values("hubs", ascending=False, kind="stable")
    chart = Map(
        verdict,
        f"Cities of more than {p.min_population:,.0f} people, with a hub in "
        f"{100 * p.deployment_factor:g} % of their {p.cell_radius_km:g} km cells.",
        Around(shapely.multipoints(cities.geometry.to_numpy())),
        [
            Features(
                ranked,
                "City, sized by its hubs",
                "city",
                names="name",
                size_by="hubs",
                most_names=14,
            )
        ],
    )
    summary = {"cities": len(cities), "hubs": hubs, "population": cities["population"].sum()}
    brief = ranked[["name", "country", "population", "radius_km", "hubs"]].round({"population": 0})
    brief = brief.astype({"population": int})
    return Result(verdict, summary, {"cities": cities}, {"cities": cities}, brief, {"map": chart})


def _in_countries(run: Run, cities: GeoDataFrame, names: Sequence[str]) -> Bools:
    """By the table's own column where it can be, since a port may lie just outside the outline."""
    if not names:
        return np.zeros(len(cities), dtype=bool)
    inland = shapes.country_outline(names, run.borders)
    codes = [data.country_code(name) for name in names]
    return np.asarray(cities["country"].isin(codes) if all(codes) else cities.intersects(inland))


def _under(run: Run, cities: GeoDataFrame, administrations: Sequence[str]) -> Bools:
    """The cities in the territory of these administrations, or just off its coast."""
    if not administrations:
        return np.zeros(len(cities), dtype=bool)
    outline = run.territories.outline(administrations)
    inside = shapely.intersects(outline, cities.geometry.array)
    near = ~inside & shapely.dwithin(outline, cities.geometry.array, _OFF_COAST_DEG)
    near[near] = [not run.territories.countries_touched(city) for city in cities.geometry[near]]
    symbols = run.territories.at(lat=cities["lat"][near], lon=cities["lon"][near])
    inside[near] = np.isin(symbols, [run.territories.find(name) for name in administrations])
    return inside
