"""The platforms of `ras check`: a table and flags, turned into checked values."""

import contextlib

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.files.reading.schema import ALTITUDE
from geoint.framework.parameters import Table
from geoint.framework.run import Run
from geoint.methods.f1819 import compliance, levels
from geoint.methods.f1819.rules import Rule
from geoint.radio.decibels import to_db
from geoint.radio.limits.haps_astronomy import haps_astronomy_limit
from geoint.studies.ras.haps_flags import TRANSMITTER
from geoint.studies.ras.haps_rule import (
    OFF_AXIS,
    Sensitivity,
    warn_of_reference_platform,
)

_FROM_FLAGS = (
    ALTITUDE,
    Column("eirp_dbw", low=-100, high=200),
    Column("bandwidth_mhz", low=1e-6),
    Column("feeder_loss_db", low=0),
    Column("filter_db", low=0),
    Column("station_keeping_km", low=0, high=500),
    Column("unwanted_eirp_dbw_mhz", low=-300, high=200),
    Column("line_eirp_dbw", low=-300, high=200),
)
_DENSITY = Column("eirp_dbw_mhz", low=-100, high=200)
_FREQUENCY = Column("frequency_ghz", low=0.4, high=300, lenient=True)
_PLATFORMS = Schema("platforms", (*_FROM_FLAGS, _DENSITY, _FREQUENCY, OFF_AXIS))


def read_platforms(run: Run, rule: Rule, source: Table | None, at: tuple[str, ...]) -> GeoDataFrame:
    """The platforms, with the flags' values wherever the table has none."""
    platforms, flags = run.points(_PLATFORMS, source, at), run.flags
    _check_band(platforms, rule)
    density = platforms.pop("eirp_dbw_mhz")
    both = density.notna() & platforms["eirp_dbw"].notna()
    refuse_rows(platforms, both, "gives both eirp_dbw and eirp_dbw_mhz; keep one.")
    bandwidth_db = to_db(platforms["bandwidth_mhz"].fillna(run.parameters["bandwidth_mhz"]))
    platforms["eirp_dbw"] = platforms["eirp_dbw"].fillna(density + bandwidth_db)
    if flags.changed("unwanted_eirp_dbw_mhz"):
        own = platforms["filter_db"].notna() & platforms["unwanted_eirp_dbw_mhz"].isna()
        refuse_rows(platforms, own, "has its own filter_db, so leave out --unwanted-eirp-dbw-mhz.")
        if (platforms["eirp_dbw"].notna() & platforms["unwanted_eirp_dbw_mhz"].isna()).any():
            notices.warn("--unwanted-eirp-dbw-mhz is used in place of the platforms' own e.i.r.p.")
    if platforms["line_eirp_dbw"].notna().any() and not (rule.limit and rule.limit.line_dbw_m2):
        notices.warn("The column line_eirp_dbw is not used: this band has no spectral line limit.")
    direct = platforms["unwanted_eirp_dbw_mhz"].notna() | bool(
        flags.changed("unwanted_eirp_dbw_mhz")
    )
    blank = [platforms[n].isna() & (not flags.changed(n)) for n in ("eirp_dbw", "filter_db")]
    warn_of_reference_platform(rule, bool((~direct & (blank[0] | blank[1])).any()))
    flags.replaced_by_column(platforms, "platform", "unwanted_eirp_dbw_mhz", TRANSMITTER)
    gains = ("off_axis_deg", "telescope_gain_dbi")
    flags.replaced_by_column(platforms, "platform", "off_axis_deg", gains)
    return flags.fill_blanks(platforms, "platform", [column.name for column in _FROM_FLAGS])


def _check_band(platforms: GeoDataFrame, rule: Rule) -> None:
    """Refuse the platforms whose own frequency comes under another rule than the chosen one."""
    frequencies_ghz = platforms["frequency_ghz"]
    if frequencies_ghz.isna().all():
        del platforms["frequency_ghz"]
    for frequency_ghz in frequencies_ghz.dropna().unique():
        with contextlib.suppress(InputError):  # no rule is known for that band
            if haps_astronomy_limit(frequency_ghz) == rule.limit:
                continue
        refuse_rows(
            platforms,
            frequencies_ghz == frequency_ghz,
            f"sends at {frequency_ghz:g} GHz, which comes under another rule than this check's. "
            "Check each band on its own, with --frequency-ghz. If the column is not the platform's "
            "frequency, say --column frequency_ghz= (no header).",
        )


def arrays(table: pd.DataFrame, *names: str) -> list[Floats]:
    return [table[name].to_numpy(dtype=float) for name in names]


def as_arrays(
    platforms: GeoDataFrame, array_factor: float, rule: Rule, telescope: Sensitivity
) -> compliance.Platforms:
    chain = {name: platforms[name] for name in TRANSMITTER if name != "array_factor"}
    filtered = levels.unwanted_eirp_dbw_mhz(**chain, array_factor=array_factor)
    direct, line, angle = arrays(
        platforms, "unwanted_eirp_dbw_mhz", "line_eirp_dbw", "off_axis_deg"
    )
    eirp = np.where(np.isnan(direct), filtered, direct)
    if rule.limit:
        threshold = rule.limit.threshold_dbw_m2_mhz(eirp, line)
    else:
        threshold = np.where(np.isnan(angle), np.nan, telescope.thresholds(angle))
    lat, lon, altitude_km, drift_km = arrays(
        platforms, "lat", "lon", "altitude_km", "station_keeping_km"
    )
    return compliance.Platforms(lat, lon, altitude_km, drift_km, eirp, threshold)
