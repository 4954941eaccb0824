"""A pattern, a loss model and a mask that geoint has never seen, in studies of every group.

The expected values are closed forms: 3 dB more gain, or less loss, is 3 dB more interference.
"""

import math

import numpy as np
import pandas as pd
import pytest
from helpers import geoint as command

import geoint
from geoint import radio
from geoint.framework import registry
from geoint.radio.antennas import PATTERNS, NamedPattern
from geoint.radio.propagation.slant import SLANT_LOSSES, NamedSlantLoss

slow = pytest.mark.slow


class Cone:
    """A plain class, with no base class of geoint's."""

    def __init__(self, more_db):
        self.more_db = more_db

    def gain_dbi(self, angle_deg):
        return self.more_db + np.maximum(40 - 20 * np.abs(angle_deg), 0)


def skirt(more_db):
    """A plain function of single numbers, whose peak stays the same while its side lobes move."""
    return lambda angle: 20 if abs(angle) < 0.01 else more_db - math.log10(abs(angle) + 1)


class Haze:
    def __init__(self, less_db):
        self.less_db = less_db

    def loss_db(self, path):
        return 10 - self.less_db + np.cos(np.radians(path.elevation_deg))


def forest(less_db):
    return lambda path: 150 - less_db + 35 * np.log10(path.distance_km)


def ceiling(less_db):
    return lambda arrival_deg: -130 - less_db + arrival_deg / 10


CITY = pd.DataFrame({"name": ["Town"], "lat": 34.0, "lon": -100.0, "population": 9e6})
RAS = {"at": "50.9,7.5", "site": "Effelsberg"}
SCAN = {"slot": -41, "cities": CITY, "step_deg": 1}
TRACK = {"slot": -41, "cities": CITY, "days": 0.2, "step_s": 5}
POCS = {"cities": CITY, "orbit": "iss", "days": 1, "step_s": 5}
DISH = {"at": "48,11", "kind": "subscriber", "eirp_dbw_mhz": 30, "azimuth_deg": 0}
HAPS = {"at": "45,10", "slot": 13, "aim_lat": 45.5, "aim_lon": 10}
PFD = {"at": "48.1,11.6"}
MSS = {"constellation": "leo-f", "emission": "mask", "lat": 40, "azimuth_deg": 90, "months": 1}
GROUND = {"tx": "50,7", "rx": "50.2,7.3", "frequency_ghz": 3}
MAST = pd.DataFrame({"lat": [50.6], "lon": 7.0, "eirp_dbw": 0, "azimuth_deg": 20})
LICENCE = {"transmitters": MAST, "site": "Effelsberg", "frequency_ghz": 1.4135}
EPFD = {"constellation": "leo-d", "site": "Effelsberg", "frequency_mhz": 1413.5, "max_trials": 4}

CASES = [  # the study, its arguments, the parameter, what is given for it, and the level
    ("ras_check", RAS, "loss", Haze, lambda s: -s["pairs"][0]["margin_db"]),
    (
        "ras_check",
        RAS | {"off_axis_deg": 10},
        "telescope_pattern",
        Cone,
        lambda s: -s["pairs"][0]["margin_db"],
    ),
    ("drs_scan", SCAN, "loss", Haze, lambda s: s["slots"][0]["peak_dbw_mhz"]),
    ("drs_scan", SCAN, "relay_pattern", Cone, lambda s: s["slots"][0]["peak_dbw_mhz"]),
    ("drs_scan", SCAN, "hub_pattern", skirt, lambda s: s["slots"][0]["peak_dbw_mhz"]),
    ("drs_track", TRACK, "relay_pattern", Cone, lambda s: s["peak_dbw_mhz"]),
    ("drs_pocs", POCS, "loss", Haze, lambda s: s["peak_dbw_mhz"]),
    ("drs_pocs", POCS, "high_gain_pattern", Cone, lambda s: s["links"][1]["peak_dbw_mhz"]),
    ("drs_check", DISH, "subscriber_antenna", skirt, lambda s: -s["stations"][0]["margin_db"]),
    ("haps_interference", HAPS, "loss", Haze, lambda s: s["i_over_n_db"]),
    ("haps_interference", HAPS, "satellite_pattern", Cone, lambda s: s["i_over_n_db"]),
    ("haps_pfd", PFD, "mask", ceiling, lambda s: -s["margin_db"]),
    ("mss_fdp", MSS, "antenna", Cone, lambda s: 10 * math.log10(s["fdp_percent"])),
    ("ground_loss", GROUND, "propagation", forest, lambda s: -s["loss_db"]),
    ("ground_check", LICENCE, "propagation", forest, lambda s: -s["pairs"][0]["margin_db"]),
    (
        "ground_check",
        LICENCE | {"propagation": "free-space"},
        "pattern",
        skirt,
        lambda s: -s["pairs"][0]["margin_db"],
    ),
    *(
        ("ras_epfd", EPFD | more, name, make, lambda s: -s["sites"][0]["margin_db"])
        for more, name, make in [
            ({"eirp_dbw": -60}, "telescope_pattern", Cone),
            ({"eirp_dbw": -60, "step_s": 5}, "pattern", skirt),
            ({}, "mask", lambda more_db: ceiling(-more_db)),
        ]
    ),
]


@pytest.mark.slow
@slow
@pytest.mark.parametrize(
    ("study", "arguments", "name", "make", "level"), CASES, ids=[f"{c[0]}-{c[2]}" for c in CASES]
)
def test_3_db_in_a_users_object_is_3_db_in_the_result(study, arguments, name, make, level):
    low, high = (getattr(geoint, study)(**arguments, **{name: make(db)}).summary for db in (0, 3))
    assert level(high) - level(low) == pytest.approx(3, abs=0.02)
    assert any(f"{name} is the Python object" in note for note in high["notes"])


@pytest.mark.slow
def test_a_stored_study_repeats_a_table_and_refuses_an_object(tmp_path):
    table = radio.antenna_pattern(skirt(0)).table
    first = geoint.drs_check(**DISH, subscriber_antenna=table)
    first.write(tmp_path / "table", maps=False)
    assert geoint.run(tmp_path / "table").summary["stations"] == first.summary["stations"]
    geoint.drs_check(**DISH, subscriber_antenna=Cone(0)).write(tmp_path / "object", maps=False)
    with pytest.raises(geoint.InputError, match="subscriber_antenna was a Python object: Cone"):
        geoint.run(tmp_path / "object")


def test_a_function_gets_each_stations_own_gain():
    stations = pd.DataFrame({"lat": 48, "lon": 11, "gain_dbi": [25, 40, 25], "eirp_dbw_mhz": 30})

    def dish(angle, peak_gain_dbi):
        return radio.f1245_gain_dbi(angle, peak_gain_dbi=peak_gain_dbi)

    own, named = (
        geoint.drs_check(stations, kind="subscriber", azimuth_deg=150, subscriber_antenna=choice)
        .layers["stations"]["margin_db"]
        .tolist()
        for choice in (dish, "f1245")
    )
    assert own == pytest.approx(named, abs=0.005)
    assert own[1] > own[0] + 1


@pytest.mark.slow
def test_one_new_row_is_a_name_on_the_command_line(monkeypatch, tmp_path):
    monkeypatch.setitem(PATTERNS, "cone", NamedPattern(Cone(0).gain_dbi, "a cone"))
    monkeypatch.setitem(SLANT_LOSSES, "haze", NamedSlantLoss(Haze(0).loss_db, "haze"))
    line = "haps interference --at 45,10 --slot 13 --aim-lat 45.5 --aim-lon 10 --json --no-maps"
    named = command(*line.split(), "--satellite-pattern", "cone", "--loss", "haze", "-o", tmp_path)
    own = geoint.haps_interference(**HAPS, satellite_pattern=Cone(0), loss=Haze(0))
    assert named.summary["i_over_n_db"] == pytest.approx(own.summary["i_over_n_db"])


@slow
def test_the_help_of_every_pattern_and_slant_loss_lists_the_whole_table():
    seen = 0
    for name in registry.COMMANDS:
        for field in registry.load(name).model.model_fields.values():
            kind = str(field.annotation)
            if "HasGain" in kind or ("HasLoss" in kind and "p452" not in field.description):
                names = radio.pattern_names(is_round=True) if "HasGain" in kind else SLANT_LOSSES
                assert all(word in field.description for word in names), (name, field.description)
                seen += 1
    assert seen >= 20


def test_a_loss_that_holds_free_space_already_is_refused():
    whole = pd.DataFrame({"elevation_deg": [0, 90], "loss_db": [225, 213]})
    with pytest.raises(geoint.InputError, match="only the loss beyond free space"):
        geoint.drs_scan(**SCAN, loss=whole)


@slow
def test_p676_and_p618_in_a_relay_study_are_their_own_functions():
    from geoint.radio.propagation import scintillation_fade_db, slant_gas_loss_db

    free, both = (
        geoint.drs_scan(**SCAN, **options).summary["slots"][0]["peak_dbw_mhz"]
        for options in ({"loss": "free-space"}, {"loss": "p676+p618", "vapour_g_m3": 3})
    )
    slot_km = geoint.earth.slot_position_km(-41)
    elevation = geoint.earth.look_angles(slot_km, lat=34, lon=-100, height_km=0.5).elevation_deg
    gas_db = slant_gas_loss_db(27.5, elevation, height_km=0.5, vapour_g_m3=3)
    gain_db = scintillation_fade_db(27.5, elevation, 2, n_wet=50)
    assert free - both == pytest.approx(gas_db - gain_db, abs=1e-3)


def beam_table(gains_dbi):
    return pd.DataFrame({"angle_deg": [0, 0.1, 0.3, 5, 180], "gain_dbi": gains_dbi})


@pytest.mark.parametrize(
    ("study", "arguments", "name"),
    [
        ("drs_scan", SCAN, "relay_pattern"),
        ("drs_pocs", POCS, "high_gain_pattern"),
        ("haps_interference", HAPS, "satellite_pattern"),
    ],
)
def test_a_measured_beam_that_is_relative_to_its_peak_is_refused(study, arguments, name):
    with pytest.raises(geoint.InputError, match="not relative to the peak"):
        getattr(geoint, study)(**arguments, **{name: beam_table([0.02, -3, -20, -58, -58])})


@slow
def test_a_relay_beam_of_plain_ratios_does_not_pass_in_silence():
    result = geoint.drs_scan(**SCAN, relay_pattern=beam_table([1, 0.5, 0.01, 0, 0]))
    assert any("peaks at 1.0 dBi" in sentence for sentence in result.summary["conditions"])


def test_a_function_of_the_angle_from_the_zenith_is_refused_as_its_table_is():
    def from_zenith(angle_deg):
        return 15 - np.minimum(12 * ((angle_deg - 90) / 10) ** 2, 25)

    with pytest.raises(geoint.InputError, match="highest gain at 90°"):
        geoint.drs_scan(**SCAN, hub_pattern=from_zenith)
