"""The region of a study, and the countries that its zones touch."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, Series
from shapely import Geometry

from geoint import data, shapes
from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.faults import keep_rows
from geoint.framework.layers import with_results
from geoint.shapes.planar import finished

_BORDER_SLACK_DEG = 0.1  # two sets of borders differ by about this much


class Geography:
    """The borders and the region of one run."""

    def __init__(self, borders: GeoDataFrame | None, within: GeoDataFrame | None) -> None:
        self.borders = borders
        """The user's countries, or None for the bundled ones, as `geoint.shapes` takes them."""
        self.within: Geometry | None = None if within is None else within.union_all()
        self._unbordered: set[str] = set()

    def region(self, countries: Sequence[str] = ()) -> Geometry | None:
        """The named countries, cut to `--within`; None if neither is given."""
        if not countries:
            return self.within
        region = self.clip(shapes.country_outline(countries, self.borders))
        if region.is_empty:
            raise InputError(f"No part of {', '.join(countries)} lies inside --within.")
        return region

    def clip(self, zone: Geometry) -> Geometry:
        """The part of a polygon inside `--within`."""
        return zone if self.within is None else finished(zone & self.within)

    def keep_within(self, frame: GeoDataFrame, noun: str) -> GeoDataFrame:
        """The rows that touch `--within`, renumbered, with a warning of how many are left out."""
        if self.within is None:
            return frame
        shapely.prepare(self.within)
        inside = shapely.intersects(self.within, frame.geometry.array)
        if not inside.any():
            raise InputError(f"None of the {len(frame):,} {noun} lies inside --within.")
        if not inside.all():
            notices.warn(f"--within leaves out {(~inside).sum():,} of the {len(frame):,} {noun}.")
        return keep_rows(frame, inside)

    def countries(self, zone: Geometry) -> list[str]:
        """The countries that a zone touches. Land that the user's borders lack is remembered."""
        if self.borders is not None:
            self._unbordered.update(shapes.countries_touched(zone, self._land_left_out))
        return shapes.countries_touched(zone, self.borders)

    @cached_property
    def _land_left_out(self) -> GeoDataFrame:
        """The bundled countries, less all that is in or near one of the user's."""
        assert self.borders is not None
        near = self.borders.simplify(_BORDER_SLACK_DEG / 4).to_numpy()
        near = shapely.union_all(shapely.buffer(near, _BORDER_SLACK_DEG, quad_segs=2))
        countries = data.countries()
        return countries.set_geometry(countries.difference(near))

    def zone_layer(
        self, zones: Sequence[Geometry], properties: Mapping[str, Any] | DataFrame
    ) -> GeoDataFrame:
        """A layer of zones, each with its area and countries. Empty zones are left out.

        `properties` are columns: one value for all zones, or one for each.
        """
        columns = DataFrame(index=range(len(zones))).assign(
            **{name: getattr(value, "array", value) for name, value in properties.items()}
        )
        layer = GeoDataFrame(columns, geometry=list(zones), crs="EPSG:4326")
        layer = layer[~layer.is_empty].reset_index(drop=True)
        areas = np.array([shapes.area_km2(zone) for zone in layer.geometry], dtype=float)
        countries = Series(["; ".join(self.countries(zone)) for zone in layer.geometry], dtype=str)
        return with_results(layer, {"area_km2": areas, "countries": countries})

    def exceedance_summary(self, layer: GeoDataFrame) -> dict[str, Any]:
        """The summary keys of a `zone_layer` taken as a whole."""
        whole = shapely.GeometryCollection(list(layer.geometry))
        return {"exceedance_area_km2": layer["area_km2"].sum(), "countries": self.countries(whole)}

    def state_geography(self) -> None:
        """Warn of land that the zones reach and the user's borders lack."""
        if self._unbordered:
            notices.warn(
                f"The zones reach land that --borders leaves out, so these are not counted: "
                f"{listed(sorted(self._unbordered), 20)}. Add them to that file."
            )
