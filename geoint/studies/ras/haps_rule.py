"""What `ras check` and `ras zones` share: the rule of the band, the sites and the telescope."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from numpy.typing import ArrayLike
from shapely import Geometry

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.files.loss_tables import read_slant_loss_table
from geoint.files.reading import Column
from geoint.framework.flags import UnusedWhen, rules
from geoint.framework.layers import with_results
from geoint.framework.map_flags import Mapped
from geoint.framework.radio_flags import (
    Atmosphere,
    chosen,
    is_table,
    read_pattern,
    refuse_relative_gains,
    refuse_whole_loss,
    settings_taken,
)
from geoint.framework.run import Run
from geoint.methods.f1819 import levels
from geoint.methods.f1819.rules import Rule
from geoint.radio.antennas import Pattern
from geoint.radio.band import Band
from geoint.radio.limits.haps_astronomy import (
    HEIGHT_M,
    TIME_PERCENT,
    HapsAstronomyLimit,
    haps_astronomy_limit,
)
from geoint.radio.propagation.losses import GAS_FIT_CEILING_KM
from geoint.radio.propagation.slant import slant_loss, slant_loss_settings
from geoint.radio.protection import Protection
from geoint.studies.common.sites import SiteList, at_sea_level_if_unknown, in_band
from geoint.studies.ras.haps_flags import Platform, Propagation, Telescope

ONLY_REPORTED = (
    "That figure is extrapolated and rests on a fit, so it does not decide. "
    "Give --scintillation-decides to make it decide."
)
OFF_AXIS = Column("off_axis_deg", low=1, high=180)
_EQUATION_3 = (
    "scintillation_db",
    "scintillation_ghz",
    "scintillation_floor_deg",
    "aperture_factor",
)
_PATTERN = ("telescope_pattern", "diameter_m")
_SA509_AT_1_DEG_DBI = 32.0  # no angle is under 1°, so the true peak gain never counts


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """F.1819's harmful level, against the angle between a telescope's axis and a platform."""

    at_0_dbi: float
    gain_dbi: float
    pattern: Pattern | None

    def thresholds(self, off_axis_deg: ArrayLike) -> Floats:
        """The level at each angle, or for the plain gain where the angle is NaN."""
        angles = np.asarray(off_axis_deg, dtype=float)
        gain_dbi, given = np.full(angles.shape, self.gain_dbi), np.isfinite(angles)
        if self.pattern is not None and given.any():
            gain_dbi[given] = np.maximum(
                *map(self.pattern.gain_dbi, (angles[given], -angles[given]))
            )
        return levels.threshold_dbw_m2_mhz(gain_dbi, at_0_dbi=self.at_0_dbi)


def _limit(p: Platform) -> HapsAstronomyLimit | None:
    return None if p.frequency_ghz is None else haps_astronomy_limit(p.frequency_ghz)


class PlatformStudy(Platform, SiteList, Telescope, Propagation, Mapped):
    """Everything that both studies take"""

    flag_rules = rules(
        UnusedWhen(
            ("threshold_dbw_m2_mhz", "telescope_gain_dbi", "off_axis_deg", *_PATTERN),
            _limit,
            "in this band, where a Resolution limits the pfd for any telescope",
        ),
        UnusedWhen("rain_db", lambda p: not _limit(p), "at 47 GHz, where F.1819 has no such term"),
        UnusedWhen(
            "line_eirp_dbw",
            lambda p: getattr(_limit(p), "line_dbw_m2", None) is None,
            "in this band, which has no spectral line limit",
        ),
    )

    def read_rule(self, run: Run) -> Rule:
        """The rule of the chosen band, with the chosen losses."""
        limit = _limit(self)
        gas, with_p618 = self._gas_choice(run, "p676" if limit else "f1819")
        with_p618 = with_p618 or limit is not None
        used = slant_loss_settings(gas) | (slant_loss_settings("p618") if with_p618 else set())
        run.flags.refuse(sorted(Atmosphere.model_fields.keys() - used), "with this --loss")
        air: dict[str, Any] = {name: getattr(self, name) for name in Atmosphere.model_fields}
        air["frequency_ghz"] = Rule(limit=limit).frequency_ghz
        steady = slant_loss(gas, **air)
        if not isinstance(gas, str):
            refuse_whole_loss(steady, "loss", air["frequency_ghz"])
        if with_p618:
            run.flags.refuse((*_EQUATION_3, "scintillation_decides"), "where P.618 is the model")
        if limit:
            _state_limit(limit, self.scintillation_percent, self.rain_db)
            run.flags.ignore("scintillation_percent")  # the Resolution states it
        else:
            run.resolve(separation_km=self.separation_km or levels.SEPARATION_KM)
            if self.separation_km and self.separation_km < levels.SEPARATION_KM:
                notices.warn(
                    f"Resolution 122 requires more than {levels.SEPARATION_KM:g} km from a site, "
                    f"and this study asks for only {self.separation_km:g} km."
                )
        equation_3 = levels.Scintillation(
            reference_db=self.scintillation_db,
            reference_ghz=self.scintillation_ghz,
            floor_deg=self.scintillation_floor_deg,
            aperture_factor=self.aperture_factor,
        )
        return Rule(
            separation_km=run.parameters["separation_km"],
            limit=limit,
            gas=steady,
            scintillation=slant_loss("p618", **air) if with_p618 else equation_3,
            scintillation_decides=with_p618 or self.scintillation_decides,
            rain_db=self.rain_db or 0.0,
        )

    def _gas_choice(self, run: Run, default: str) -> tuple[Any, bool]:
        """The steady part of `--loss`, and whether P.618 was chosen beside it."""
        choice = default if self.loss is None else chosen(run, "loss")
        if is_table(choice):
            return read_slant_loss_table(run.reader, choice, "loss"), False
        if not isinstance(choice, str):
            return choice, False
        names = choice.split("+")
        return "+".join(name for name in names if name != "p618") or "free-space", "p618" in names

    def protected_sites(self, run: Run, rule: Rule) -> GeoDataFrame:
        """The sites that may observe the band, each with a height and an off-axis angle or NaN."""
        sites = self.read_sites(run, [OFF_AXIS])
        sites = run.flags.fill_blanks(sites, "site", "off_axis_deg")
        run.flags.replaced_by_column(sites, "site", "off_axis_deg", "telescope_gain_dbi")
        return at_sea_level_if_unknown(in_band(sites, rule.band_ghz[0]))

    def read_sensitivity(self, run: Run, rule: Rule, *tables: GeoDataFrame) -> Sensitivity:
        """The telescope, with a pattern if a row of the tables has an off-axis angle."""
        pattern, choice = None, self.telescope_pattern
        if not any(table["off_axis_deg"].notna().any() for table in tables):
            run.flags.refuse(_PATTERN, "without --off-axis-deg or a column of that name")
        elif rule.limit:
            notices.note("The column off_axis_deg is not used: the limit holds for any telescope.")
        else:
            is_sa509 = isinstance(choice, str) and choice == "sa509"
            if is_sa509 or not settings_taken(choice):
                run.flags.refuse("diameter_m", "with this --telescope-pattern")
            pattern = read_pattern(
                run,
                "telescope_pattern",
                gain_flag="diameter_m",
                peak_gain_dbi=_SA509_AT_1_DEG_DBI if is_sa509 else None,
                diameter_m=self.diameter_m,
                frequency_ghz=rule.frequency_ghz,
            )
            refuse_relative_gains(pattern)
        return Sensitivity(self.threshold_dbw_m2_mhz, self.telescope_gain_dbi, pattern)


def short_name(limit: HapsAstronomyLimit) -> str:
    """The Resolution, without its edition and clause."""
    return limit.source.split(" (")[0]


def _state_limit(limit: HapsAstronomyLimit, time_percent: float, rain_db: float | None) -> None:
    line = "" if limit.line_dbw_m2 is None else f" and {limit.line_dbw_m2:g} in 250 kHz"
    continuum = f"{limit.continuum_dbw_m2:g} dB(W/m²) in {limit.bandwidth_mhz:g} MHz"
    notices.assume(
        "limit",
        "second-hand",
        f"{limit.source}: {continuum}{line}, for each platform, {HEIGHT_M:g} m above the site and "
        f"for {TIME_PERCENT:g} % of the time",
    )
    where = f", and only in Region {limit.region}" if limit.region else ""
    notices.note(
        f"{short_name(limit)} protects only stations that were notified in time{where}, but every "
        "site is judged here. It asks for SF.1395's least gas loss, which geoint does not have, so "
        "another model stands in for it."
    )
    if time_percent != TIME_PERCENT:
        notices.warn(
            f"The Resolution is for {TIME_PERCENT:g} % of the time, not {time_percent:g} %."
        )
    if rain_db is None:
        notices.warn(
            "The Resolution adds P.618's attenuation for 2 % of the time to the pfd, and only its "
            "scintillation is counted. Give the part from rain and cloud with --rain-db."
        )


def warn_of_reference_platform(rule: Rule, uses_reference: bool) -> None:
    """Warn if a platform in a Resolution's band has the emission of F.1819's platform."""
    if rule.limit and uses_reference:
        notices.warn(
            f"The emission in {rule.band_name} rests on F.1819's platform at 47 GHz, with "
            f"{levels.FILTER_DB:g} dB of filtering. Give --unwanted-eirp-dbw-mhz, or your own "
            "--eirp-dbw and --filter-db."
        )


def state_propagation(rule: Rule, sites: GeoDataFrame) -> None:
    """Say what the levels at these sites rest on."""
    notices.assume("radio_horizon", "second-hand", "P.834's mean refraction decides what is seen")
    high = sites["name"][sites["height_m"] > 1000 * GAS_FIT_CEILING_KM]
    if len(high) and (rule.gas is None or rule.gas.name in ("f1819", "f1509")):
        notices.warn(
            f"The gas loss is extrapolated above {GAS_FIT_CEILING_KM:g} km for: {'; '.join(high)}."
        )


def subtitle(rule: Rule, thresholds_dbw_m2_mhz: ArrayLike, telescope: Sensitivity) -> str:
    """The threshold, its bandwidth and its band. Of several thresholds, the lowest is named."""
    band = Band.in_ghz(*rule.band_ghz)
    if rule.limit:
        limit = rule.limit
        continuum = Protection(
            limit.continuum_dbw_m2,
            "dB(W/m²)",
            limit.bandwidth_mhz,
            band,
            name="pfd limit",
            source=short_name(limit),
        )
        if limit.line_dbw_m2 is None:
            return str(continuum)
        return f"{continuum} For a spectral line it is {limit.line_dbw_m2:g} in 250 kHz."
    thresholds = np.unique(np.asarray(thresholds_dbw_m2_mhz, dtype=float))
    if not len(thresholds):
        thresholds = telescope.thresholds([np.nan])
    name = "threshold" if len(thresholds) == 1 else "lowest threshold"
    is_own = telescope.at_0_dbi != levels.THRESHOLD_AT_0_DBI
    source = "" if is_own else "F.1819"
    return str(Protection(float(thresholds[0]), "dB(W/m²)", 1.0, band, name=name, source=source))


def rule_summary(rule: Rule) -> dict[str, Any]:
    """The summary keys that say which rule was applied."""
    keys: dict[str, Any] = {
        "separation_km": rule.separation_km,
        "protected_band_ghz": list(rule.band_ghz),
        "scintillation_decides": rule.scintillation_decides,
    }
    if limit := rule.limit:
        keys |= {
            "recommendation": limit.source,
            "limit_dbw_m2": limit.continuum_dbw_m2,
            "limit_bandwidth_mhz": limit.bandwidth_mhz,
            "line_limit_dbw_m2": limit.line_dbw_m2,
        }
    return keys


def circles(sites: GeoDataFrame, radius_km: ArrayLike) -> list[Geometry]:
    """A circle round each site. A radius of 0 gives an empty one."""
    radii = np.broadcast_to(radius_km, len(sites))
    return [
        shapes.geodesic_circle(lat=lat, lon=lon, radius_km=radius)
        for lat, lon, radius in zip(sites["lat"], sites["lon"], radii, strict=True)
    ]


def separation_layer(run: Run, sites: GeoDataFrame, radius_km: float) -> GeoDataFrame:
    """One circle for each site, with the site's columns."""
    properties = with_results(sites, {"radius_km": radius_km}).drop(columns="geometry")
    return run.zone_layer(circles(sites, radius_km), properties)
