"""The terrain model that `geo horizon` and `drs check` share, and antennas' heights on it."""

from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth import terrain
from geoint.earth.reach import Reach
from geoint.earth.surface import Surface
from geoint.files import copernicus
from geoint.files.raster_values import ground_heights_m
from geoint.files.rasters import RasterSet
from geoint.files.reading import Column
from geoint.files.reading.schema import HEIGHT
from geoint.framework.parameters import File, Model, parameter
from geoint.framework.run import Run

MAST_M = 30.0  # assumed
_CLEARANCE_M = 1.0  # an antenna lower than this over the model was given the height of the ground
_TALLEST_MAST_M, _MODEL_ERROR_M = 300.0, 50.0  # to tell a height above ground given as height_m

HEIGHT_COLUMNS = (
    HEIGHT,
    Column(
        "antenna_height_m",
        aliases=("mast height", "mast", "height above ground", "height agl", "antenna agl", "agl"),
        low=0,
        high=1000,
    ),
)


class TerrainFiles(Model):
    """Terrain"""

    dem: tuple[File, ...] = parameter(
        (),
        "a terrain model: a GeoTIFF, an SRTM tile, or a zip or folder of them. Where models "
        "overlap, the finest is used",
    )
    dem_unit: Literal["m", "ft"] | None = parameter(
        None, "the unit of the model's heights (default: as the file states, or else m)"
    )

    def surface(self, run: Run, reach: Reach) -> Surface:
        """Read the terrain in a region, and record and credit the files that it comes from."""
        rasters = RasterSet(self.dem, reach)
        if not rasters.files:
            raise InputError(
                f"No tile in {listed(self.dem)} lies in the area of this study. Check the "
                "positions. `geoint geo tiles` names the tiles that are needed."
            )
        run.use_files("dem", rasters.files)
        names = [path.name for path in rasters.files]
        own = [name for name in names if not copernicus.credit_for(name)]
        run.credits += [f"Terrain: {listed(own)}"] if own else []
        run.credits += [f"Terrain: {text}" for text in map(copernicus.credit_for, names) if text]
        return rasters.surface(partial(ground_heights_m, unit=self.dem_unit))


class Terrain(TerrainFiles):
    """Terrain"""

    antenna_height_m: float = parameter(
        MAST_M, "height above ground, m, where a row gives no height", ge=0, le=1000
    )
    radius_km: float = parameter(
        terrain.RADIUS_KM, "how far to search the terrain, km", ge=0.01, le=500
    )
    k_factor: float = parameter(
        terrain.K_FACTOR, "effective Earth radius over the true; 1 for no refraction", ge=0.5, le=10
    )
    azimuth_step_deg: float = parameter(
        terrain.STEP_DEG, "step in azimuth, degrees", ge=0.05, le=10
    )


class Heights(NamedTuple):
    """The model's surface and the antenna, above sea level. NaN where the model has no surface."""

    ground_m: Floats
    antenna_m: Floats


def read_survey(p: Terrain, run: Run, points: DataFrame) -> terrain.HorizonSurvey:
    """The user's terrain round these points."""
    reach = Reach(lat=points["lat"], lon=points["lon"], radius_km=p.radius_km)
    return terrain.HorizonSurvey(p.surface(run, reach), p.radius_km, p.k_factor, p.azimuth_step_deg)


def heights_on(survey: terrain.HorizonSurvey, p: Terrain, points: DataFrame) -> Heights:
    """Stand each antenna on the terrain. Where the table can be read two ways, the higher wins,
    since a lower antenna would be credited with more shielding."""
    names: Series = points["name"]
    ground = survey.ground_m(lat=points["lat"], lon=points["lon"])
    if (off := np.isnan(ground)).all():
        raise InputError(
            f"The terrain in {listed(path.name for path in p.dem)} has no height at "
            f"{listed(names)}. Check the positions, or give the tile that holds them."
        )
    if off.any():
        notices.warn(
            f"Off the terrain model or in a void, so with no horizon: {listed(names[off])}."
        )
    stated, mast = (points[name].to_numpy() for name in ("height_m", "antenna_height_m"))
    sunk = stated < ground + _CLEARANCE_M
    on_usual_mast = np.isnan(mast) & (sunk | np.isnan(stated)) & ~off
    meant_above_ground = (stated <= _TALLEST_MAST_M) & (stated < ground - _MODEL_ERROR_M)
    usual = np.maximum(p.antenna_height_m, np.where(meant_above_ground, stated, 0))
    mast = np.where(on_usual_mast, usual, mast)
    antenna = np.where(off, np.nan, np.fmax(stated, ground + mast))
    if sunk.any():
        first = sunk.argmax()
        notices.warn(
            f"height_m is at or below the terrain's surface for {listed(names[sunk])} "
            f"({stated[first]:g} m, where the ground is at {ground[first]:.0f} m), so the antenna "
            "is stood on the ground, on its mast. height_m is the antenna's height above sea "
            "level; give a height above ground as antenna_height_m."
        )
    if on_usual_mast.any() and p.antenna_height_m == MAST_M:
        notices.assume(
            "antenna_height_m",
            "assumed",
            f"at least {MAST_M:g} m above ground for {listed(names[on_usual_mast])}",
        )
    if (wet := antenna < 0).any():
        notices.warn(
            f"The antenna is below sea level at {listed(names[wet])}. If the model shows the sea "
            "floor there, give height_m."
        )
    return Heights(ground, antenna)


def report_gaps(names: Series, void_km: Floats, outside_km: Floats, radius_km: float) -> None:
    """Warn of the stations whose rays met voids or left the model."""
    for length_km, what in ((void_km, "cross voids"), (outside_km, "run off the terrain model")):
        if (met := length_km > 0).any():
            notices.warn(
                f"Rays from {listed(names[met])} {what} for up to {length_km[met].max():.3g} of "
                f"their {radius_km:g} km. No shielding is counted there, so the true horizon may "
                "be higher."
            )
