"""`geoint geo footprint`: the ground that sees a satellite or platform."""

import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core.wording import counted, place
from geoint.drawing.figures import Around, Features, Map
from geoint.earth.geostationary import GEOSTATIONARY_ALTITUDE_KM, slot_name
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.framework.flags import NotWith, rules
from geoint.framework.layers import point_layer, with_results
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Longitude, Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study

_HIGHEST_KM = 1e6
_POINTS = Schema(
    "points", (Column("altitude_km", aliases=("height",), low=1e-3, high=_HIGHEST_KM),)
)


class GeoFootprint(Mapped):
    """The satellite or platform"""

    points: Table | None = parameter(None, "a table: name, lat, lon, altitude_km", positional=True)
    at: tuple[Numbers, ...] = parameter((), "a point, typed as LAT,LON or LAT,LON,ALTITUDE_KM")
    slot: tuple[Longitude, ...] = parameter((), "a geostationary longitude, such as -41 or 41W")
    altitude_km: float | None = parameter(
        None, "altitude of the points that have none, km", gt=0, le=_HIGHEST_KM
    )
    min_elevation_deg: tuple[float, ...] = parameter(
        (0.0,), "the lowest geometric elevation that counts, degrees", min_length=1
    )

    flag_rules = rules(
        NotWith(("points", "at", "altitude_km"), "slot", "which fixes the place and the altitude"),
    )

    def read_points(self, run: Run) -> GeoDataFrame:
        """The satellites or platforms, each with `altitude_km`."""
        if self.slot:
            slots = {"name": map(slot_name, self.slot), "lat": 0.0, "lon": self.slot}
            return point_layer(pd.DataFrame(slots).assign(altitude_km=GEOSTATIONARY_ALTITUDE_KM))
        points = run.points(_POINTS, self.points, self.at)
        points = run.flags.fill_blanks(points, "point", "altitude_km")
        refuse_rows(points, points["altitude_km"].isna(), "has no altitude; give --altitude-km.")
        return points


@study(
    GeoFootprint,
    example="geoint geo footprint --at 75,20,300 --min-elevation-deg 5",
    main=("points", "at", "slot", "altitude_km", "min_elevation_deg"),
)
def geo_footprint(p: GeoFootprint, run: Run) -> Result:
    """Draw the area from which a satellite or platform is seen above a given elevation.

    The footprint is exact on the ellipsoid, with no refraction or terrain. The result lists the
    countries and administrations that it touches. --within cuts the footprints to its polygons.
    """
    aloft = p.read_points(run)
    cases = aloft.loc[aloft.index.repeat(len(p.min_elevation_deg))].reset_index(drop=True)
    cases = with_results(cases, {"min_elevation_deg": p.min_elevation_deg * len(aloft)})
    arguments = cases[["lat", "lon", "altitude_km", "min_elevation_deg"]].to_dict("records")
    zones = [run.clip(shapes.footprint(**case)) for case in arguments]
    layer = run.zone_layer(zones, cases.drop(columns="geometry"))
    table = cases[["name", "lat", "lon", "altitude_km", "min_elevation_deg"]].assign(
        area_km2=[shapes.area_km2(zone) for zone in zones],
        **pd.DataFrame([run.zone_summary(zone) for zone in zones]),
    )
    whole = shapely.union_all(zones)
    who = aloft["name"].iloc[0] if len(aloft) == 1 else f"{len(aloft):,} points"
    touched = run.zone_summary(whole)
    countries = counted(len(touched["countries"]), "country", "countries")
    verdict = (
        f"The footprint of {who} covers {shapes.area_km2(whole):,.0f} km² and touches {countries}"
    )
    angles = ", ".join(f"{angle:g}°" for angle in p.min_elevation_deg)
    first = aloft.iloc[0]
    where = f" of a point {first.altitude_km:,.0f} km over {place(lat=first.lat, lon=first.lon)}"
    chart = Map(
        verdict,
        f"The ground with a geometric elevation of at least {angles}{where * (len(aloft) == 1)}.",
        Around(whole),
        [
            Features(layer, "Footprint", "separation"),
            Features(aloft, "Point below", "satellite", names="name"),
        ],
    )
    brief = table.assign(**{key: table[key].map(len) for key in ("countries", "administrations")})
    brief = brief.drop(columns="other_areas")
    summary = {"footprints": table, **touched}
    return Result(verdict, summary, {"footprint": layer}, {}, brief, {"map": chart})
