"""The inputs of `drs check`: the stations, their surroundings, and the rules for them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth.antenna_heights import stand_antennas
from geoint.earth.extreme_refraction import FITTED_HEIGHT_KM, HIGHEST_STATION_KM
from geoint.earth.geostationary import slot_name
from geoint.earth.horizon import Horizons
from geoint.earth.terrain import HorizonSurvey
from geoint.files.horizon_tables import read_horizons
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.framework import radio_flags as radio
from geoint.framework.flags import Flags
from geoint.framework.parameters import flag
from geoint.framework.run import Run
from geoint.methods.f1509 import hubs
from geoint.methods.f1509.compliance import Rules
from geoint.methods.f1509.limits import Limits
from geoint.methods.f1509.patterns import DISH_FORMULAS, HUB_FORMULAS, HubAntenna, SubscriberAntenna
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.methods.f1509.stations import SECTOR_DEG, Stations
from geoint.radio.antennas import PATTERNS, pattern_settings
from geoint.radio.judgement import Condition
from geoint.studies.common.terrain import HEIGHT_COLUMNS, StationsOnTerrain

SUBSCRIBER_GAIN_DBI = 30.0  # assumed: a small dish, whose wide beam errs on the safe side
_HIGHEST_HUB_GAIN_DBI = 30.0
_LOWEST_DISH_GAIN_DBI = 15.0
_CONDITIONS = (  # the columns, the phrase, and the end of the sentence
    (
        ["eirp_dbw_mhz"],
        "at the reference e.i.r.p.",
        "A hub is taken at +8 dB(W/MHz), and a subscriber station at its limit.",
    ),
    (
        ["gain_dbi", "sector_deg", "elevation_deg", "height_m"],
        "with an assumed antenna",
        "A wider beam, another tilt or another height can send more toward the arc.",
    ),
    (
        ["power_control_db"],
        "with no power control",
        "The limits in rain are not checked. Give 0 if the station has no power control.",
    ),
)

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


def with_flags(frame: GeoDataFrame, flags: Flags, names: Collection[str]) -> GeoDataFrame:
    """The table with downtilt turned into elevation, and its blank cells filled from the flags."""
    differ = (frame["elevation_deg"] + frame["downtilt_deg"]).abs() > 1e-6
    refuse_rows(frame, differ, "gives an elevation_deg and a downtilt_deg that disagree; keep one.")
    frame["elevation_deg"] = frame["elevation_deg"].fillna(0.0 - frame.pop("downtilt_deg"))
    # `stations_of` fills these two, because it must know that the user did not.
    left_blank = {"sector_deg", "power_control_db"}.difference(flags.given(names))
    return flags.fill_blanks(frame, "station", [name for name in names if name not in left_blank])


def stations_of(frame: DataFrame, rules: Rules, height_m: Floats) -> tuple[Stations, DataFrame]:
    """The stations, with the reference in each blank that is left, and a table that is true at
    those blanks that matter. `height_m` is NaN where neither the table nor the terrain gives it."""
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
        "sector_deg": (SECTOR_DEG, SECTOR_DEG, ~is_dish & ("sector_deg" in pattern_settings(hub))),
        "power_control_db": (0.0, 0.0, True),
    }
    values, blanks = {}, {}
    for name, (of_hub, of_dish, matters) in references.items():
        given = height_m if name == "height_m" else frame[name].to_numpy(float)
        values[name] = np.where(np.isnan(given), np.where(is_dish, of_dish, of_hub), given)
        blanks[name] = np.isnan(given) & matters
    values["height_m"] += np.where(blanks["height_m"], frame["antenna_height_m"].fillna(0), 0)
    _refuse_misfits(frame, is_dish, np.where(by_formula, values["gain_dbi"], np.nan))
    _check_heights(frame, values["height_m"])
    unknown_dishes = frame["name"][blanks["gain_dbi"] & is_dish]
    if len(unknown_dishes):
        text = f"{SUBSCRIBER_GAIN_DBI:g} dBi for {listed(unknown_dishes)}"
        notices.assume("gain_dbi", "assumed", text)
    frequencies = [name for name in frame.columns if "freq" in str(name).casefold()]
    if frequencies:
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
        **frame[["lat", "lon", "transmit_fraction"]],
    )
    return stations, DataFrame(blanks)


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
    high = height_m > 1000 * FITTED_HEIGHT_KM
    if high.any():
        notices.warn(
            f"Refraction is extrapolated above {FITTED_HEIGHT_KM:g} km for "
            f"{listed(frame['name'][high])}."
        )


def typed_hub(run: Run, names: Iterable[str], rules: Rules) -> tuple[Stations, DataFrame]:
    """As `stations_of`, for the one hub that the flags of these names describe."""
    values = {name: run.parameters[name] if run.flags.given(name) else np.nan for name in names}
    values["transmit_fraction"] = run.parameters["transmit_fraction"]
    row = DataFrame(
        [{**values, "name": "the hub", "lat": 0.0, "lon": 0.0, "antenna_height_m": 0.0}]
    )
    row.attrs = {"source": "The flags", "word": "hub"}
    return stations_of(row, rules, row["height_m"].to_numpy(float))


@dataclass(frozen=True, eq=False)
class Siting:
    """What is known of each station's surroundings."""

    height_m: Floats
    has_own_height: Bools
    """False where the height is a reference value, or only that of a measured horizon."""
    measured: Horizons
    on_terrain: Bools
    survey: HorizonSurvey | None

    def horizon(self, row: int, stations: DataFrame) -> Horizons:
        """The horizon all round one station."""
        if self.survey is None or not self.on_terrain[row]:
            return self.measured[row : row + 1]
        found = self.survey.horizon(**stations.iloc[row][["lat", "lon", "height_m"]])
        return Horizons.from_table(
            [0], profile=0, azimuth_deg=self.survey.azimuths_deg, elevation_deg=found.elevation_deg
        )


def read_siting(
    run: Run, frame: GeoDataFrame, stand: Callable[[Run, DataFrame], StationsOnTerrain]
) -> Siting:
    """Each station's height and horizon. A measured horizon is preferred to the terrain."""
    height_m = stated_m = frame["height_m"].to_numpy(float)
    measured = Horizons.open(len(frame))
    on_terrain, survey = np.zeros(len(frame), dtype=bool), None
    table, gap_deg = run.parameters["horizon"], run.parameters["horizon_gap_deg"]
    if table is not None:
        measured, taken_m = read_horizons(run.reader, table, frame, widest_gap_deg=gap_deg)
        height_m = np.fmax(height_m, taken_m)
    unmeasured, has_own_height = measured.profile < 0, ~np.isnan(stated_m)
    if run.parameters["dem"]:
        if not unmeasured.any():
            raise InputError("Every station has a measured horizon, so --dem would not be used.")
        ground_m, antenna_m = np.full((2, len(frame)), np.nan)
        survey, ground_m[unmeasured], antenna_m[unmeasured] = stand(run, frame[unmeasured])
        on_terrain, height_m = ~np.isnan(antenna_m), np.fmax(height_m, antenna_m)
        stood = stand_antennas(ground_m, stated_m, frame["antenna_height_m"].to_numpy(float), 0.0)
        has_mast = ~stood.at_usual_height | bool(run.flags.given("antenna_height_m"))
        has_own_height = np.where(on_terrain, has_mast, has_own_height)
    elif table is not None and unmeasured.any():
        names = listed(frame["name"][unmeasured])
        notices.warn(f"No measured horizon is given for {names}, so no shielding is counted.")
    return Siting(height_m, has_own_height, measured, on_terrain, survey)


def read_rules(run: Run, is_subscriber: Series) -> Rules:
    """The positions, antennas and limits. What they rest on is stated in the result."""
    hub = _antenna(run, "hub_antenna", HUB_FORMULAS, used=not is_subscriber.all())
    dish = _antenna(run, "subscriber_antenna", DISH_FORMULAS, used=is_subscriber.any())
    if not is_subscriber.any():
        _set_aside(run, "subscriber", "azimuth_deg")
    if is_subscriber.all():
        _set_aside(run, "hub", "sector_deg")
    notices.assume("refraction", "second-hand", "the two extremes of F.1249 Annex 2")
    notices.assume("separation_angle", "unverified", "the steps of F.1249 Annex 2")
    limits = Limits(**{name: run.parameters[name] for name in vars(Limits())})
    slots = tuple(dict.fromkeys(run.parameters["slot"]))
    return Rules(slots, limits, HubAntenna(hub), SubscriberAntenna(dish))


def _antenna(run: Run, name: str, formulas: tuple[str, ...], *, used: bool) -> Any:
    """A table, or else the choice itself, which the method makes for each station's gain."""
    choice = radio.chosen(run, name)
    if radio.is_table(choice):
        choice = radio.read_pattern(run, name)
    if "peak_gain_dbi" not in pattern_settings(choice):
        notices.note(f"{flag(name)} sets the pattern, so gain_dbi does not change it.")
    elif used and choice in formulas:
        k = ", with k = 0 (Note 2)" if choice in HUB_FORMULAS else ""
        # What is second-hand is the formula, and not the user's choice of it.
        subject = choice if run.flags.given(name) else name
        notices.assume(subject, "second-hand", f"the pattern of {PATTERNS[choice].source}{k}")
    return choice


def _set_aside(run: Run, kind: str, own_flag: str) -> None:
    """Warn of the flags for a kind of station that the table does not hold."""
    names = [name for name in run.parameters if name.startswith(kind) or name == own_flag]
    run.flags.ignore(names)
    for name in run.flags.changed(names):
        notices.warn(f"{flag(name)} changes nothing: no station is a {kind}.")


def station_conditions(names: Sequence[str], blanks: DataFrame, rules: Rules) -> list[Condition]:
    """What a pass rests on: the blanks that have no useful worst case, and positions left out."""
    conditions = []
    for columns, phrase, reason in _CONDITIONS:
        lacking = [
            f"No {column} is given for {listed(compress(names, blanks[column]))}."
            for column in columns
            if blanks[column].any()
        ]
        if lacking:
            conditions.append(Condition(phrase, " ".join([*lacking, reason])))
    left_out = [slot_name(slot) for slot in PROTECTED_SLOTS_DEG if slot not in rules.slots_deg]
    if left_out:
        sentence = f"--slot leaves out these positions of F.1509 Note 1: {listed(left_out)}."
        conditions.append(Condition("for the chosen positions only", sentence))
    return conditions
