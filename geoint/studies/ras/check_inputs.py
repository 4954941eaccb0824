"""The platforms of `ras check`: a table and flags, turned into checked values."""

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint.core.arrays import Floats
from geoint.core.wording import counted
from geoint.files.reading import Column, Schema
from geoint.files.reading.schema import ALTITUDE
from geoint.framework.parameters import Table
from geoint.framework.run import Run
from geoint.methods.f1819 import compliance
from geoint.methods.f1819.emission import PlatformEmissions
from geoint.methods.f1819.rules import Rule
from geoint.radio.judgement import Condition
from geoint.studies.ras import haps_emission
from geoint.studies.ras.haps_flags import Platform
from geoint.studies.ras.haps_rule import (
    OFF_AXIS,
    Sensitivity,
    blank_cells,
)

_DRIFT = Column("station_keeping_km", low=0, high=500)
_PLATFORMS = Schema("platforms", (ALTITUDE, _DRIFT, *haps_emission.COLUMNS, OFF_AXIS))


def read_platforms(
    run: Run, flags: Platform, rule: Rule, source: Table | None, at: tuple[str, ...]
) -> tuple[GeoDataFrame, list[Condition]]:
    """The platforms inside --within, with the flags that the user gave in their blank cells, and
    the conditions on which they are judged."""
    everywhere = run.points(_PLATFORMS, source, at)
    platforms = haps_emission.with_radio_flags(run, flags, everywhere)
    given = run.flags.given(("altitude_km", "station_keeping_km"))
    platforms = run.keep_within(run.flags.fill_blanks(platforms, "platform", given), "platforms")
    gains = ("off_axis_deg", "telescope_gain_dbi")
    run.flags.replaced_by_column(platforms, "platform", "off_axis_deg", gains)

    conditions = blank_cells(platforms, "station_keeping_km", "frequency_ghz")
    if rule.limit is None and not run.flags.given(gains):
        conditions += blank_cells(platforms, "off_axis_deg")
    if rule.limit and rule.limit.line_dbw_m2 is not None:
        conditions += blank_cells(platforms, "line_eirp_dbw")
    if len(platforms) < len(everywhere):
        left_out = counted(len(everywhere) - len(platforms), "platform")
        sentence = f"--within leaves out {left_out}, which may be in sight of a site."
        conditions.append(Condition(f"without {left_out} outside the region", sentence))
    drift_km = platforms["station_keeping_km"].fillna(flags.station_keeping_km)
    return platforms.assign(station_keeping_km=drift_km), conditions


def arrays(table: pd.DataFrame, *names: str) -> list[Floats]:
    """Some columns, as arrays of floats."""
    return [table[name].to_numpy(dtype=float) for name in names]


def as_arrays(
    platforms: GeoDataFrame, emissions: PlatformEmissions, rule: Rule, telescope: Sensitivity
) -> compliance.Platforms:
    """The platforms as the method takes them."""
    lat, lon, altitude_km, drift_km, angle_deg = arrays(
        platforms, "lat", "lon", "altitude_km", "station_keeping_km", "off_axis_deg"
    )
    threshold = emissions.threshold_dbw_m2_mhz
    if rule.limit is None:
        threshold = np.where(np.isnan(angle_deg), np.nan, telescope.thresholds(angle_deg))
    return compliance.Platforms(lat, lon, altitude_km, drift_km, emissions, threshold)
