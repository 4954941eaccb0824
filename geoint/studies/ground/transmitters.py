"""The table of transmitters that `ground check` and `ground pfd` read."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.framework.flags import OneOf, rules
from geoint.framework.parameters import Model, Table, parameter
from geoint.framework.radio_flags import PatternChoice, chosen, is_table, pattern_help, read_pattern
from geoint.framework.run import Run
from geoint.methods.ground import GroundAntennas, eirp_in_band_dbw
from geoint.methods.ground.antennas import SECTOR_BACK_DB
from geoint.radio.antennas import (
    Pattern,
    PatternLike,
    antenna_pattern,
    pattern_names,
    pattern_settings,
)
from geoint.radio.propagation.p452.loss import FREQUENCY_RANGE_GHZ
from geoint.studies.common.terrain import HEIGHT_COLUMNS

_WIDEST_SECTOR_DEG = 120.0  # assumed where a sector antenna's width is not given
_FROM_FLAGS = (
    Column("bandwidth_mhz", low=1e-6, high=50_000),
    Column("azimuth_deg", low=-360, high=360),
    Column("gain_dbi", low=-20, high=90),
)
_COLUMNS = (
    *HEIGHT_COLUMNS,
    *_FROM_FLAGS,
    Column("eirp_dbw", low=-300, high=150),
    Column("eirp_dbw_mhz", low=-300, high=150),
    Column("frequency_ghz", low=1e-6, high=3000),
    Column("elevation_deg", low=-90, high=90),
    Column("downtilt_deg", low=-90, high=90),
    Column("pattern", "text", aliases=("antenna pattern",)),
    Column("sector_deg", aliases=("horizontal beamwidth", "azimuth beamwidth"), low=1, high=360),
)


class TransmitterFlags(Model):
    """The transmitters, and values for the table's blank cells"""

    transmitters: Table | None = parameter(
        None,
        "a table of transmitters with name, lat, lon and, if known, eirp_dbw or eirp_dbw_mhz, "
        "bandwidth_mhz, frequency_ghz, antenna_height_m, azimuth_deg, elevation_deg or "
        "downtilt_deg, gain_dbi and pattern",
        positional=True,
    )
    eirp_dbw: float | None = parameter(
        None,
        "the e.i.r.p. on the antenna's axis, dBW. All of it is inside the threshold's bandwidth, "
        "unless you also give --bandwidth-mhz",
        ge=-300,
        le=150,
    )
    eirp_dbw_mhz: float | None = parameter(
        None, "the e.i.r.p. density on the antenna's axis, dB(W/MHz)", ge=-300, le=150
    )
    bandwidth_mhz: float | None = parameter(
        None, "the bandwidth over which the e.i.r.p. is spread, MHz", gt=0, le=50_000
    )
    pattern: PatternChoice | None = parameter(
        None, pattern_help("the antenna's pattern (default: the full e.i.r.p. in every direction)")
    )
    gain_dbi: float | None = parameter(None, "the antenna's peak gain, dBi", ge=-20, le=90)
    azimuth_deg: float | None = parameter(
        None, "the antenna's azimuth from true north, degrees (default: the worst)", ge=-360, le=360
    )
    elevation_deg: float | None = parameter(
        None, "the antenna's elevation, upward, degrees (default: the worst)", ge=-90, le=90
    )

    flag_rules = rules(OneOf(("eirp_dbw", "eirp_dbw_mhz")))

    def read_transmitters(
        self, run: Run, columns: Sequence[Column] = (), at: Sequence[str] = ()
    ) -> GeoDataFrame:
        """The transmitters inside `--within`, with the flags' values in their blank cells."""
        schema = Schema("transmitters", (*_COLUMNS, *columns))
        rows = run.keep_within(run.points(schema, self.transmitters, at), "transmitters")
        tilt = rows.pop("downtilt_deg")
        clash = (rows["elevation_deg"] + tilt).abs() > 1e-6
        refuse_rows(rows, clash, "gives both elevation_deg and downtilt_deg, and they disagree.")
        rows["elevation_deg"] = rows["elevation_deg"].fillna(0 - tilt)

        powers = ["eirp_dbw", "eirp_dbw_mhz"]
        blank = rows[powers].isna().all(axis=1)
        if not (given := run.flags.changed(powers)):
            refuse_rows(rows, blank, "has no e.i.r.p. Give eirp_dbw, eirp_dbw_mhz or --eirp-dbw.")
        elif blank.any():
            rows.loc[blank, given[0]] = getattr(self, given[0])
        else:
            notices.warn(
                f"Every transmitter has its own e.i.r.p., in place of {run.flags.as_typed(given)}."
            )
        rows["eirp_is_in_band"] = blank & (self.eirp_dbw is not None and not self.bandwidth_mhz)
        if (unspread := rows["eirp_is_in_band"] & rows["bandwidth_mhz"].notna()).any():
            notices.note(
                "--eirp-dbw is the e.i.r.p. inside the threshold's bandwidth, so it is not spread "
                f"over the bandwidth_mhz of {listed(rows['name'][unspread])}."
            )
        run.flags.replaced_by_column(rows, "transmitter", "antenna_height_m", "tx_antenna_height_m")
        names = ["elevation_deg", *(column.name for column in _FROM_FLAGS)]
        return run.flags.fill_blanks(rows, "transmitter", names)


def counted_eirp_dbw(rows: DataFrame, reference_mhz: Floats) -> Floats:
    """The e.i.r.p. that falls in each of some bandwidths, by transmitter and bandwidth."""
    spread_mhz = rows["bandwidth_mhz"].mask(rows["eirp_is_in_band"])
    emission = rows[["eirp_dbw", "eirp_dbw_mhz"]].assign(bandwidth_mhz=spread_mhz)
    columns = {name: emission[[name]].to_numpy(float) for name in emission}
    eirp_dbw = eirp_in_band_dbw(**columns, reference_mhz=reference_mhz)
    refuse_rows(
        rows,
        np.isnan(eirp_dbw).any(axis=1),
        "gives an e.i.r.p. density, but no bandwidth is known. Give bandwidth_mhz, or "
        "--threshold-bandwidth-mhz.",
    )
    if (eirp_dbw < columns["eirp_dbw"]).any():
        notices.note(
            "An emission that is wider than the threshold's bandwidth is taken as flat, and only "
            "its share in that bandwidth is counted."
        )
    return eirp_dbw


def check_frequencies(rows: DataFrame, frequency_ghz: Series) -> None:
    """Refuse the rows whose frequency is missing, or outside the range of P.452."""
    low, high = FREQUENCY_RANGE_GHZ
    refuse_rows(rows, frequency_ghz.isna(), "has no frequency_ghz. Give it, or --frequency-ghz.")
    cause = f"has a frequency outside the range of P.452, which is {low:g} to {high:g} GHz."
    refuse_rows(rows, ~frequency_ghz.between(low, high), cause)


def read_antennas(run: Run, rows: DataFrame, frequency_ghz: Floats) -> GroundAntennas:
    """Each row's pattern, from its own `pattern` or else from `--pattern`, and its pointing."""
    names = rows["pattern"].fillna("").astype(str).str.lower().str.replace(r"[. ]", "", regex=True)
    known = pattern_names()
    cause = (
        f"has a pattern that is not known. It must be blank, or one of {', '.join(known)}. To "
        "leave the column unread, say --column pattern= (no header)."
    )
    refuse_rows(rows, ~names.isin(["", *known]), cause)
    names = names.where(names != "")
    run.flags.replaced_by_column(names.to_frame(), "transmitter", "pattern", "pattern")
    usual = run.parameters["pattern"]
    if usual is not None:
        usual = read_pattern(run, "pattern") if is_table(usual) else chosen(run, "pattern")
    settings = DataFrame(
        {
            "peak_gain_dbi": rows["gain_dbi"],
            "sector_deg": rows["sector_deg"],
            "frequency_ghz": frequency_ghz,
        }
    )
    patterns: list[Pattern] = []
    which, sector_deg = np.full(len(rows), -1), np.full(len(rows), np.nan)
    for name, same_name in settings.groupby(names.fillna("")):
        if (choice := name or usual) is None:
            continue
        used = [key for key in settings if key in pattern_settings(choice)]
        if isinstance(choice, str) and "peak_gain_dbi" in used:
            no_gain = rows.index.isin(same_name.index) & rows["gain_dbi"].isna()
            cause = f"has the pattern {choice}, which needs gain_dbi. Give it, or --gain-dbi."
            refuse_rows(rows, no_gain, cause)
        groups = same_name.groupby(used, dropna=False).indices if used else {(): slice(None)}
        for values, members in groups.items():
            alike = same_name.index[members]
            given = {k: v for k, v in zip(used, np.ravel(values), strict=True) if not np.isnan(v)}
            which[alike] = len(patterns)
            patterns.append(_pattern(choice, given, rows["name"][alike[0]]))
        if not patterns[-1].is_round:
            widest = (
                _WIDEST_SECTOR_DEG if isinstance(choice, str) and choice == "sector" else np.nan
            )
            sector_deg[same_name.index] = same_name["sector_deg"].fillna(widest)
    sector_deg[sector_deg == 360] = np.nan
    _state_what_is_unknown(rows, which >= 0, sector_deg)
    azimuth, elevation, gain = rows[["azimuth_deg", "elevation_deg", "gain_dbi"]].to_numpy(float).T
    return GroundAntennas(patterns, which, azimuth, elevation, sector_deg, gain)


def _pattern(choice: PatternLike, settings: dict[str, Any], name: str) -> Pattern:
    try:
        return antenna_pattern(choice, **settings)
    except InputError as error:
        cause = str(error).replace("peak_gain_dbi", "gain_dbi")
        raise InputError(f"The antenna of {name}: {cause}") from None


def _state_what_is_unknown(rows: DataFrame, has_pattern: np.ndarray, sector_deg: Floats) -> None:
    pointed = rows[["azimuth_deg", "elevation_deg"]].notna()
    if (unused := pointed.any(axis=1) & ~has_pattern).any():
        notices.warn(
            f"The pointing of {listed(rows['name'][unused])} is not used, because no antenna "
            "pattern is given. The full e.i.r.p. is taken in every direction. Give --pattern, or "
            "a column pattern."
        )
    if (unpointed := ~pointed.all(axis=1) & has_pattern).any():
        notices.note(
            f"The azimuth or the elevation of {listed(rows['name'][unpointed])} is not given, so "
            "the worst one is taken."
        )
    if (pointed["azimuth_deg"] & np.isfinite(sector_deg)).any():
        notices.assume(
            "sector_deg",
            "assumed",
            f"a sector antenna's gain falls by 12 (φ / sector_deg)² dB in azimuth, to at most "
            f"{SECTOR_BACK_DB:g} dB; sector_deg is {_WIDEST_SECTOR_DEG:g}° where it is not given",
        )
