"""The stations of `drs check`: their table, and the flags and references that fill its blanks."""

from typing import Literal

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import listed
from geoint.drawing.plots.relay import LEVEL_UNIT
from geoint.earth.extreme_refraction import FITTED_HEIGHT_KM, HIGHEST_STATION_KM
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.framework.flags import Flags
from geoint.framework.parameters import Model, parameter
from geoint.methods.f1509 import hubs
from geoint.methods.f1509.compliance import Rules
from geoint.methods.f1509.patterns import DISH_FORMULAS, HUB_FORMULAS
from geoint.methods.f1509.stations import SECTOR_DEG, Stations
from geoint.radio.antennas import pattern_settings
from geoint.studies.common.terrain import HEIGHT_COLUMNS

SUBSCRIBER_GAIN_DBI = 30.0  # assumed: a small dish, whose wide beam errs on the safe side
_HIGHEST_HUB_GAIN_DBI = 30.0
_LOWEST_DISH_GAIN_DBI = 15.0

STATIONS = Schema(
    "stations",
    (
        Column("kind", aliases=("station type", "station class"), choices=("hub", "subscriber")),
        *HEIGHT_COLUMNS,
        Column("eirp_dbw_mhz", low=-100, high=100),
        Column("gain_dbi", low=0, high=70),
        Column("sector_deg", aliases=("sector width",), low=1, high=360),
        Column("azimuth_deg", low=-180, high=360),
        Column("elevation_deg", aliases=("uptilt",), low=-90, high=90),
        Column("downtilt_deg", low=-90, high=90),
        Column("power_control_db", aliases=("atpc", "atpc range"), low=0, high=60),
        Column("transmit_fraction", aliases=("duty cycle", "duty"), low=1e-6, high=1),
    ),
)


class Transmitter(Model):
    """The station (these fill a table's blank cells)"""

    kind: Literal["hub", "subscriber"] = parameter(
        "hub", "whether it is a hub or a subscriber station"
    )
    eirp_dbw_mhz: float | None = parameter(
        None,
        f"clear-sky e.i.r.p. at the beam's peak, {LEVEL_UNIT} (default: 8 for a hub; for a "
        "subscriber station, its limit)",
        ge=-100,
        le=100,
    )
    gain_dbi: float | None = parameter(
        None, "peak gain, dBi (default: 15 for a hub, 30 for a subscriber station)", ge=0, le=70
    )
    sector_deg: float = parameter(SECTOR_DEG, "a hub's width in azimuth, degrees", ge=1, le=360)
    azimuth_deg: float | None = parameter(
        None, "a subscriber station's azimuth, degrees (default: the worst)", ge=-180, le=360
    )
    elevation_deg: float | None = parameter(
        None, "the beam's elevation, degrees; negative for downtilt (default: 0)", ge=-90, le=90
    )
    height_m: float | None = parameter(
        None,
        "antenna height above sea level, m (default: from --dem, or else 500)",
        ge=-500,
        le=6000,
    )
    power_control_db: float = parameter(
        0.0, "the most that power control adds in rain, dB", ge=0, le=60
    )
    transmit_fraction: float = parameter(
        1.0, "share of the time that a time-division hub transmits (Note 3)", gt=0, le=1
    )


def with_flags(frame: GeoDataFrame, flags: Flags) -> GeoDataFrame:
    """The table with downtilt turned into elevation, and its blank cells filled from the flags."""
    differ = (frame["elevation_deg"] + frame["downtilt_deg"]).abs() > 1e-6
    refuse_rows(frame, differ, "gives an elevation_deg and a downtilt_deg that disagree; keep one.")
    frame["elevation_deg"] = frame["elevation_deg"].fillna(0.0 - frame.pop("downtilt_deg"))
    return flags.fill_blanks(frame, "station", Transmitter.model_fields)


def stations_of(frame: DataFrame, rules: Rules, height_m: Floats) -> tuple[Stations, Series]:
    """The stations, with the reference in each blank that is left, and each row's list of the
    values so taken. `height_m` is NaN where neither the table nor the terrain gives one."""
    is_dish = (frame["kind"] == "subscriber").to_numpy()
    hub, dish = rules.hub_antenna.pattern, rules.subscriber_antenna.pattern
    uses_gain = np.where(is_dish, *("peak_gain_dbi" in pattern_settings(of) for of in (dish, hub)))
    by_formula = np.where(is_dish, dish in DISH_FORMULAS, hub in HUB_FORMULAS)
    dish_eirp = rules.limits.subscriber_slot_dbw_mhz
    references = {  # a hub's value, a subscriber station's, and the rows to which it matters
        "eirp_dbw_mhz": (hubs.STUDY_A_EIRP_DBW_MHZ, dish_eirp, True),
        "gain_dbi": (hubs.PEAK_GAIN_DBI, SUBSCRIBER_GAIN_DBI, uses_gain),
        "azimuth_deg": (np.nan, np.nan, is_dish),
        "elevation_deg": (0.0, 0.0, True),
        "height_m": (1000 * hubs.HEIGHT_KM, 1000 * hubs.HEIGHT_KM, True),
    }
    values, blanks = {}, {}
    for name, (of_hub, of_dish, matters) in references.items():
        given = height_m if name == "height_m" else frame[name].to_numpy(float)
        values[name] = np.where(np.isnan(given), np.where(is_dish, of_dish, of_hub), given)
        blanks[name] = np.isnan(given) & matters
    values["height_m"] += np.where(blanks["height_m"], frame["antenna_height_m"].fillna(0), 0)
    _refuse_misfits(frame, is_dish, np.where(by_formula, values["gain_dbi"], np.nan))
    _check_heights(frame, values["height_m"])
    _report_blanks(frame["name"].to_numpy(), is_dish, blanks, dish_eirp)
    if frequencies := [name for name in frame.columns if "freq" in str(name).casefold()]:
        notices.note(
            f"The column {frequencies[0]!r} is not used. Every station is checked as if it sends "
            "in F.1509's band, from 25.25 to 27.5 GHz."
        )
    if (is_dish & (frame["transmit_fraction"] < 1)).any():
        notices.note("Note 3 relaxes the limits of hubs only, not of subscriber stations.")
    stations = Stations.of(
        height_km=values.pop("height_m") / 1000,
        is_subscriber=is_dish,
        **values,
        **frame[["lat", "lon", "sector_deg", "power_control_db", "transmit_fraction"]],
    )
    return stations, _blank_names(blanks)


def _blank_names(blanks: dict[str, np.ndarray]) -> Series:
    """For each row, the names of its blank columns. Few sets occur, so each is worded once."""
    codes = sum(blank.astype(int) << bit for bit, blank in enumerate(blanks.values()))
    texts = [
        " ".join(name for bit, name in enumerate(blanks) if code >> bit & 1)
        for code in range(2 ** len(blanks))
    ]
    return Series(np.array(texts, dtype=object)[codes])


def _refuse_misfits(frame: DataFrame, is_dish: np.ndarray, gain_dbi: Floats) -> None:
    refuse_rows(
        frame,
        ~is_dish & (gain_dbi > _HIGHEST_HUB_GAIN_DBI),
        f"is a hub with a gain above {_HIGHEST_HUB_GAIN_DBI:g} dBi, too high for F.1336. If it "
        "is a dish, give its kind as subscriber; if not, give --hub-antenna a table.",
    )
    refuse_rows(
        frame,
        is_dish & (gain_dbi < _LOWEST_DISH_GAIN_DBI),
        f"is a subscriber station with a gain below {_LOWEST_DISH_GAIN_DBI:g} dBi, too low for a "
        "dish's pattern. Give --subscriber-antenna a table.",
    )


def _check_heights(frame: DataFrame, height_m: Floats) -> None:
    top_m = 1000 * HIGHEST_STATION_KM
    refuse_rows(
        frame, height_m > top_m, f"is above {top_m:g} m, too high for the refraction formulas."
    )
    if (high := height_m > 1000 * FITTED_HEIGHT_KM).any():
        notices.warn(
            f"Refraction is extrapolated above {FITTED_HEIGHT_KM:g} km for "
            f"{listed(frame['name'][high])}."
        )


def _report_blanks(
    names: np.ndarray, is_dish: np.ndarray, blanks: dict[str, np.ndarray], dish_eirp: float
) -> None:
    no_eirp, no_gain = blanks["eirp_dbw_mhz"], blanks["gain_dbi"]
    only = "Only max_eirp_dbw_mhz says anything about the real station"
    for rows, speak, what, instead in (
        (no_eirp & ~is_dish, notices.warn, "e.i.r.p.", f"the reference hub's +8 is used. {only}"),
        (
            no_eirp & is_dish,
            notices.warn,
            "e.i.r.p.",
            f"the limit, {dish_eirp:+g}, is used. {only}",
        ),
        (no_gain & ~is_dish, notices.note, "gain", "the reference hub's 15 dBi is used"),
        (blanks["azimuth_deg"], notices.warn, "azimuth", "the worst azimuth is used"),
        (blanks["elevation_deg"] & ~is_dish, notices.note, "tilt", "the beam is taken as level"),
        (
            blanks["elevation_deg"] & is_dish,
            notices.warn,
            "elevation",
            "the dish is taken as level",
        ),
        (blanks["height_m"], notices.note, "height_m", "the reference hub's 500 m is used"),
    ):
        if rows.any():
            speak(f"No {what} is given for {listed(names[rows])}, so {instead}.")
    if (rows := no_gain & is_dish).any():
        text = f"{SUBSCRIBER_GAIN_DBI:g} dBi for {listed(names[rows])}"
        notices.assume("gain_dbi", "assumed", text)
