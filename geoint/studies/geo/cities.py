"""`geoint geo cities`: agglomerations, with the radius and hub count that F.1509 gives them."""

import shapely

from geoint import data, shapes
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.studies.drs import common


class GeoCities(common.Cities):
    """Selection"""

    country: tuple[str, ...] = parameter((), "only the cities of this country")


@study(GeoCities, example="geoint geo cities --country India")
def geo_cities(p: GeoCities, run: Run) -> Result:
    """List and map the cities that have hubs, with their radii (F.1509 eqs. 5 and 6).

    --within keeps the cities inside it.
    """
    cities = run.keep_within(common.read_cities(p, run), "cities")
    if p.country:
        inland = shapes.country_outline(p.country, run.borders)
        codes = [data.country_code(name) for name in p.country]
        cities = cities[cities["country"].isin(codes) if all(codes) else cities.intersects(inland)]
        if cities.empty:
            raise InputError(
                f"No city of {listed(p.country)} has more than {p.min_population:,.0f} people. "
                "Lower --min-population."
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
