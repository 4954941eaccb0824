"""The table of transmitters that `ground check` and `ground pfd` read, and their antennas."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.framework.parameters import Table, parameter
from geoint.framework.radio_flags import PatternChoice, chosen, is_table, pattern_help, read_pattern
from geoint.framework.run import Run
from geoint.methods.ground import GroundAntennas
from geoint.methods.ground.antennas import SECTOR_BACK_DB, AnySectorWidth
from geoint.radio.antennas import (
    Pattern,
    PatternLike,
    antenna_pattern,
    pattern_names,
    pattern_settings,
)
from geoint.radio.judgement import Condition
from geoint.radio.propagation.p452.loss import FREQUENCY_RANGE_GHZ
from geoint.radio.protection import Protection
from geoint.studies.common.terrain import HEIGHT_COLUMNS
from geoint.studies.ground import emission

_SAME_BAND = 0.025  # frequencies this close, as a share, have much the same loss
# A sector of unknown width has the worst of these ranges. That none is wider is a condition.
_SECTOR_WIDTHS_DEG = (1, 15, 22, 33, 45, 65, 90, 120)
_COLUMNS = (
    *HEIGHT_COLUMNS,
    *emission.COLUMNS,
    Column("azimuth_deg", low=-360, high=360),
    Column("gain_dbi", low=-20, high=90),
    Column("elevation_deg", low=-90, high=90),
    Column("downtilt_deg", low=-90, high=90),
    Column("pattern", "text", aliases=("antenna pattern",)),
    Column("sector_deg", aliases=("horizontal beamwidth", "azimuth beamwidth"), low=1, high=360),
)


class TransmitterFlags(emission.EmissionFlags):
    """The transmitters, and values for the table's blank cells"""

    transmitters: Table | None = parameter(
        None,
        "a table of transmitters with name, lat, lon and, if known, eirp_dbw or eirp_dbw_mhz, "
        "frequency_ghz, bandwidth_mhz or designator, filter_db, antenna_height_m, azimuth_deg, "
        "elevation_deg or downtilt_deg, gain_dbi and pattern",
        positional=True,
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
    sector_deg: float | None = parameter(
        None, "a sector antenna's 3 dB width in azimuth, degrees (default: the worst)", ge=1, le=360
    )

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
        rows = self.with_emission_flags(run, rows)
        run.flags.replaced_by_column(rows, "transmitter", "antenna_height_m", "tx_antenna_height_m")
        names = ("elevation_deg", "azimuth_deg", "gain_dbi", "sector_deg")
        return run.flags.fill_blanks(rows, "transmitter", names)


def path_frequency_ghz(
    rows: DataFrame, protected_ghz: float, protections: Sequence[Protection]
) -> Floats:
    """A transmitter's own frequency if that is in or beside the protected band. One in another
    band interferes by what it emits in the protected one."""
    own_ghz = rows["frequency_ghz"]
    is_beside = (own_ghz - protected_ghz).abs() <= _SAME_BAND * protected_ghz
    widest = max((protection.band for protection in protections), key=lambda band: band.width_mhz)
    is_inside = (1000 * own_ghz).between(*widest)
    frequency_ghz = own_ghz.where(is_inside | is_beside, protected_ghz)
    check_frequencies(rows, frequency_ghz)
    return frequency_ghz.to_numpy(float)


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
    stated = names.mask(names == "").to_frame()
    run.flags.replaced_by_column(stated, "transmitter", "pattern", "pattern")
    choices: dict[str, PatternLike] = {name: name for name in names.unique() if name}
    if run.parameters["pattern"] is not None:
        is_file = is_table(run.parameters["pattern"])
        choices[""] = read_pattern(run, "pattern") if is_file else chosen(run, "pattern")

    rows = rows.assign(pattern=names, frequency_ghz=frequency_ghz)
    sectors = [name for name, choice in choices.items() if "sector_deg" in pattern_settings(choice)]
    lacks_width = names.isin(sectors) & rows["sector_deg"].isna()

    def with_width(rows: DataFrame, elevation_as_deg: float, azimuth_deg: float) -> GroundAntennas:
        """A sector with no width has the elevation pattern of one width, and another in azimuth."""
        stated_deg = rows["sector_deg"].mask(lacks_width, elevation_as_deg)
        antennas = _antennas(rows.assign(sector_deg=stated_deg), choices)
        in_azimuth_deg = np.where(lacks_width, azimuth_deg, antennas.sector_deg)
        # A sector of 360° radiates alike at every azimuth.
        return replace(antennas, sector_deg=np.where(in_azimuth_deg < 360, in_azimuth_deg, np.nan))

    kindest = with_width(rows, _SECTOR_WIDTHS_DEG[-1], _SECTOR_WIDTHS_DEG[0])
    _state_what_is_unknown(rows, kindest)
    if not lacks_width.any():
        return kindest
    lacking = rows.assign(pattern=names.where(lacks_width))
    bounds = [with_width(lacking, *ends_deg) for ends_deg in pairwise(_SECTOR_WIDTHS_DEG)]
    return AnySectorWidth(**vars(kindest), lacks_width=lacks_width.to_numpy(), bounds=bounds)


def antenna_conditions(antennas: GroundAntennas) -> list[Condition]:
    """What a pass rests on, if a sector of unknown width is credited with facing away."""
    if not isinstance(antennas, AnySectorWidth):
        return []
    if np.isnan(antennas.azimuth_deg[antennas.lacks_width]).all():
        return []
    widest = f"{_SECTOR_WIDTHS_DEG[-1]}°"
    sentence = (
        f"A sector antenna whose width is not given is taken to be at most {widest} wide. Give "
        "sector_deg."
    )
    return [Condition(f"if no sector is wider than {widest}", sentence)]


def _antennas(rows: DataFrame, choices: dict[str, PatternLike]) -> GroundAntennas:
    """The antennas of rows whose `pattern` is a key of `choices`. Any other row has none."""
    settings = rows[["gain_dbi", "sector_deg", "frequency_ghz"]]
    settings = settings.rename(columns={"gain_dbi": "peak_gain_dbi"})
    patterns: list[Pattern] = []
    which, sector_deg = np.full(len(rows), -1), np.full(len(rows), np.nan)
    for name, same_name in settings.groupby(rows["pattern"]):
        if name not in choices:
            continue
        choice = choices[name]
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
            sector_deg[same_name.index] = same_name["sector_deg"]
    azimuth, elevation, gain = rows[["azimuth_deg", "elevation_deg", "gain_dbi"]].to_numpy(float).T
    return GroundAntennas(patterns, which, azimuth, elevation, sector_deg, gain)


def _pattern(choice: PatternLike, settings: dict[str, Any], name: str) -> Pattern:
    try:
        return antenna_pattern(choice, **settings)
    except InputError as error:
        cause = str(error).replace("peak_gain_dbi", "gain_dbi")
        raise InputError(f"The antenna of {name}: {cause}") from None


def _state_what_is_unknown(rows: DataFrame, antennas: GroundAntennas) -> None:
    pointed, has_pattern = rows[["azimuth_deg", "elevation_deg"]].notna(), antennas.pattern >= 0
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
    if (pointed["azimuth_deg"] & np.isfinite(antennas.sector_deg)).any():
        notices.assume(
            "sector_pattern",
            "assumed",
            f"a sector antenna's gain falls by 12 (φ / sector_deg)² dB in azimuth, to at most "
            f"{SECTOR_BACK_DB:g} dB",
        )
