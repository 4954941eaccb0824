"""The flags for what lies along a path on the ground: terrain, clutter and refractivity."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth.reach import Reach
from geoint.earth.surface import Surface
from geoint.earth.surroundings import DELTA_N, N0, RefractivityMaps, Surroundings
from geoint.files.clutter import ClutterKind, clutter_heights_m
from geoint.files.raster_sources import named_corner
from geoint.files.rasters import RasterSet
from geoint.files.refractivity_maps import read_refractivity_maps
from geoint.framework.flags import OnlyWith, UnusedWhen, rules
from geoint.framework.parameters import File, parameter
from geoint.framework.run import Run
from geoint.studies.common.terrain import TerrainFiles


class SurroundingsFlags(TerrainFiles):
    """Clutter and refractivity along the path"""

    clutter: tuple[File, ...] = parameter(
        (), "a GeoTIFF of land cover or of the heights of buildings and trees, or a folder of them"
    )
    clutter_kind: ClutterKind | None = parameter(
        None, "what --clutter holds: heights above the ground, or the classes of that product"
    )
    delta_n: float | None = parameter(
        None,
        "lapse rate of refractivity in the lowest km, ΔN, N-units/km (default: from "
        f"--refractivity-maps, or else {DELTA_N:g}, assumed)",
        metavar="N/KM",
        gt=0,
        lt=157,
    )
    n0: float | None = parameter(
        None,
        "refractivity at sea level, N0, N-units (default: from --refractivity-maps, or else "
        f"{N0:g}, assumed)",
        metavar="N-UNITS",
        ge=200,
        le=500,
    )
    refractivity_maps: tuple[File, ...] = parameter(
        (), "your copy of P.452's maps DN50.TXT and N050.TXT: the two files, their folder or a zip"
    )

    flag_rules = rules(
        OnlyWith("clutter_kind", "clutter"),
        UnusedWhen(
            "refractivity_maps",
            lambda p: None not in (p.delta_n, p.n0),
            "with both --delta-n and --n0",
        ),
    )

    def surroundings(
        self, run: Run, *, lat: ArrayLike, lon: ArrayLike, radius_km: ArrayLike
    ) -> Surroundings:
        """Read the terrain and the clutter in some circles, and the maps of refractivity."""
        reach = Reach(lat=lat, lon=lon, radius_km=radius_km)
        surface = self.surface(run, reach, for_a_map=True) if self.dem else None
        clutter = self._clutter(run, reach) if self.clutter else None
        if clutter is not None and np.isnan(clutter.heights_m(lat=lat, lon=lon)).any():
            notices.warn("--clutter does not cover the whole area. The rest is taken as open.")
        found = Surroundings(surface, clutter, self.maps(run), self.delta_n, self.n0)
        found.state_assumptions()
        return found

    def maps(self, run: Run) -> RefractivityMaps | None:
        """The ITU's maps of ΔN and N0, if they were given."""
        if not self.refractivity_maps:
            return None
        maps, files = read_refractivity_maps(self.refractivity_maps)
        run.use_files("refractivity_maps", files)
        notices.note(
            "ΔN and N0 are from your copy of the ITU's maps, which may not be redistributed. "
            "Take them out of the inputs folder before you pass this result on."
        )
        return maps

    def _clutter(self, run: Run, reach: Reach) -> Surface:
        if self.clutter_kind is None:
            raise InputError(
                "Say what --clutter holds with --clutter-kind: heights, worldcover, corine or nlcd."
            )
        rasters = RasterSet(self.clutter, reach, heights=False)
        surface = rasters.surface(partial(clutter_heights_m, kind=self.clutter_kind))
        if not surface.models:
            raise InputError(f"No part of {listed(self.clutter)} lies in the area of this study.")
        run.use_files("clutter", rasters.files)
        run.credits.append(f"Clutter: {listed(path.name for path in rasters.files)}")
        if any(named_corner(path.name) for path in run.parameters["dem"]):
            notices.warn(
                "SRTM and Copernicus models already include buildings and trees, so --clutter "
                "counts them twice and the loss may be too high. Use a model of the bare ground."
            )
        return surface
