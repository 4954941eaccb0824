"""The parameters and the sites that both radio astronomy studies use."""

import numpy as np
from geopandas import GeoDataFrame
from numpy.typing import ArrayLike
from shapely import Geometry

from geoint import data, shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError, nearest_spelling
from geoint.files.reading import Column, Schema
from geoint.files.reading.schema import HEIGHT
from geoint.framework.layers import point_layer, with_results
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Model, Table, parameter
from geoint.framework.run import Run
from geoint.framework.unused import fill_blanks, refuse_unused, warn_overridden
from geoint.methods import f1819
from geoint.radio.antennas import sa509_gain_dbi
from geoint.radio.propagation.losses import GAS_FIT_CEILING_KM

SPFD_UNIT = "dB(W/(m²·MHz))"
_SCINTILLATION = f1819.Scintillation()


class Platform(Model):
    """The platform, where a table does not say"""

    altitude_km: float = parameter(
        f1819.FITTED_ALTITUDE_KM, "altitude above sea level, km", standing="fitted", ge=1, le=100
    )
    eirp_dbw: float = parameter(
        f1819.FITTED_EIRP_DBW,
        "one beam's power plus gain, before feeder and filters, dBW",
        standing="fitted",
        ge=-100,
        le=200,
    )
    bandwidth_mhz: float = parameter(f1819.BANDWIDTH_MHZ, "a beam's bandwidth, MHz", gt=0)
    feeder_loss_db: float = parameter(f1819.FEEDER_LOSS_DB, "cable and feed loss, dB", ge=0)
    filter_db: float = parameter(f1819.FILTER_DB, "the filters' rejection at 49 GHz, dB", ge=0)
    array_factor: float = parameter(f1819.ARRAY_FACTOR, "all beams over one, as a ratio", gt=0)
    station_keeping_km: float = parameter(
        0.0, "how far a platform may drift from its stated place, km", ge=0, le=500
    )


class Protection(Platform, Mapped):
    """Sites and their protection"""

    sites: Table | None = parameter(
        None, "radio astronomy sites: name, lat, lon, height_m (default: the bundled list)"
    )
    site: tuple[str, ...] = parameter((), "only the site of this name")
    separation_km: float = parameter(
        f1819.SEPARATION_KM, "the distance that a nadir must exceed, km", gt=0, le=19_000
    )
    threshold_dbw_m2_mhz: float = parameter(
        f1819.THRESHOLD_AT_0_DBI, f"the harmful level for a 0 dBi side lobe, {SPFD_UNIT}"
    )
    telescope_gain_dbi: float = parameter(
        f1819.TELESCOPE_GAIN_DBI, "the telescope's gain toward a platform, dBi", ge=-30, le=100
    )
    off_axis_deg: float | None = parameter(
        None, "take that gain from SA.509 at this angle off the axis, degrees", ge=1, le=180
    )
    scintillation_db: float = parameter(
        _SCINTILLATION.reference_db, "measured scintillation gain at 3.2°, dB; 0 for none", ge=0
    )
    scintillation_ghz: float = parameter(
        _SCINTILLATION.reference_ghz, "frequency of that measurement, GHz", standing="fitted", gt=0
    )
    scintillation_floor_deg: float = parameter(
        _SCINTILLATION.floor_deg,
        "elevation below which scintillation grows no more, degrees",
        standing="fitted",
        gt=0,
        le=90,
    )
    aperture_factor: float = parameter(
        _SCINTILLATION.aperture_factor, "aperture averaging of scintillation, 0 to 1", ge=0, le=1
    )

    @property
    def scintillation(self) -> f1819.Scintillation:
        """Eq. 3 with these parameters."""
        return f1819.Scintillation(
            reference_db=self.scintillation_db,
            reference_ghz=self.scintillation_ghz,
            floor_deg=self.scintillation_floor_deg,
            aperture_factor=self.aperture_factor,
        )


OFF_AXIS = Column("off_axis_deg", low=1, high=180)
_SITES = Schema("sites", (HEIGHT, OFF_AXIS))


def read_sites(p: Protection, run: Run) -> GeoDataFrame:
    """The sites to protect, each with a height and an off-axis angle (NaN for none)."""
    if p.sites is None:
        run.use_bundled("radio_astronomy_sites")
        sites = point_layer(data.radio_astronomy_sites().assign(off_axis_deg=float("nan")))
    else:
        sites = run.reader.points(p.sites, _SITES)
    if p.site:
        sites = _named(sites, p.site)
    if (unknown := sites["height_m"].isna()).any():
        notices.warn(
            f"{unknown.sum()} of the {len(sites)} sites have no height_m and are taken at sea "
            "level. A higher site has less air above it, so its true level is higher."
        )
    if p.off_axis_deg is not None:
        refuse_unused(p, run, ["telescope_gain_dbi"], "with --off-axis-deg, which gives the gain")
    sites = fill_blanks(p, run, sites, "site", "off_axis_deg")
    warn_overridden(p, run, sites, "site", "off_axis_deg", "telescope_gain_dbi")
    return sites.assign(height_m=sites["height_m"].fillna(0.0))


def _named(sites: GeoDataFrame, wanted: tuple[str, ...]) -> GeoDataFrame:
    folded = sites["name"].str.casefold()
    for name in wanted:
        if not (folded == name.casefold()).any():
            holding = sites["name"][folded.str.contains(name.casefold(), regex=False)]
            hint = f" These have it in their names: {'; '.join(holding)}." if len(holding) else ""
            raise InputError(
                f"No site is named {name!r}.{hint or nearest_spelling(name, sites['name'])}"
            )
    return sites[folded.isin([name.casefold() for name in wanted])].reset_index(drop=True)


def thresholds(p: Protection, off_axis_deg: ArrayLike) -> Floats:
    """The harmful level at each off-axis angle, or for the plain gain where that is NaN."""
    given = np.isfinite(off_axis_deg)
    if given.any():
        notices.assume("telescope_pattern", "second-hand", "SA.509 side lobes: 32 - 25 log φ")
    gain = np.where(given, sa509_gain_dbi(np.where(given, off_axis_deg, 1)), p.telescope_gain_dbi)
    return f1819.threshold_dbw_m2_mhz(gain, at_0_dbi=p.threshold_dbw_m2_mhz)


def state_propagation(sites: GeoDataFrame) -> None:
    """Say what the levels at these sites rest on."""
    notices.assume("radio_horizon", "second-hand", "mean refraction of P.834 decides what is seen")
    high = sites["name"][sites["height_m"] > 1000 * GAS_FIT_CEILING_KM]
    if len(high):
        notices.warn(
            f"The gas loss is extrapolated above {GAS_FIT_CEILING_KM:g} km for: {'; '.join(high)}."
        )


def circles(sites: GeoDataFrame, radius_km: ArrayLike) -> list[Geometry]:
    """A circle round each site."""
    radii = np.broadcast_to(radius_km, len(sites))
    return [
        shapes.geodesic_circle(lat=lat, lon=lon, radius_km=radius)
        for lat, lon, radius in zip(sites["lat"], sites["lon"], radii, strict=True)
    ]


def separation_layer(run: Run, sites: GeoDataFrame, radius_km: float) -> GeoDataFrame:
    """One circle for each site, with the site's columns."""
    properties = with_results(sites, {"radius_km": radius_km}).drop(columns="geometry")
    return run.zone_layer(circles(sites, radius_km), properties)
