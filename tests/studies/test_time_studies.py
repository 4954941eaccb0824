"""`geo track`, `drs track` and `drs pocs`, end to end."""

import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas import GeoDataFrame
from helpers import ROOT, geoint, strict_json

from geoint.studies.drs.pocs import drs_pocs
from geoint.studies.drs.track import drs_track
from geoint.studies.geo.track import geo_track
from geoint.validation.f1509_time import figures

TLE = ROOT / "data" / "inputs" / "satellites.tle"
ONE_CITY = pd.DataFrame(
    {"name": ["$x^$ 臼田"], "lat": 34.0, "lon": -118.2, "population": 14e6, "country": "US"}
)
AMERICAS = GeoDataFrame(geometry=[shapely.box(-130, 10, -100, 50)], crs=4326)


def test_ground_track_is_split_at_180_and_steps_west_as_the_closed_form_says():
    result = geo_track(days=1)
    lines = result.layers["tracks"].geometry[0].geoms
    assert len(lines) == 16  # 15.6 orbits less one turn of the Earth, from 0° E
    assert all(np.abs(np.diff(line.xy[0])).max() < 10 for line in lines)
    assert all(abs(line.coords[-1][0]) == 180 for line in list(lines)[:-1])
    last = geo_track().tables["positions"].iloc[-1]
    # In one orbit the Earth turns 23.185°, and the node falls back 5.00° a day.
    assert (last["lat"], last["lon"]) == pytest.approx((0, -23.185 - 0.321), abs=0.005)


def test_default_step_keeps_the_line_within_2_km_of_the_track():
    line = geo_track().layers["tracks"].geometry[0]
    fine = geo_track(step_s=1).tables["positions"]
    assert shapely.distance(line, shapely.points(fine["lon"], fine["lat"])).max() * 111 < 2


def test_walker_constellation_has_a_track_for_each_satellite():
    result = geo_track(altitude_km=1414, inclination_deg=52, planes=4, satellites_per_plane=2)
    starts = result.tables["positions"].query("time_s == 0")
    assert len(result.layers["tracks"]) == 8
    assert starts["lon"][::2].abs().tolist() == pytest.approx([0, 90, 180, 90])


def test_satellites_are_chosen_by_name_start_of_name_or_number():
    result = geo_track(orbit=TLE, satellite=["example molniya", "EXAMPLE Q*", 99904], days=0.1)
    assert result.layers["tracks"]["number"].tolist() == [99902, 99903, 99904]
    assert result.summary["start_utc"] == "2025-01-01T00:00:00.000Z"
    assert result.tables["positions"]["time_utc"].iloc[-1] == "2025-01-01T02:24:00.000Z"


def test_within_cuts_tracks_and_positions():
    result = geo_track(days=1, within=AMERICAS)
    assert result.layers["tracks"].total_bounds.tolist() == pytest.approx([-130, 10, -100, 50])
    assert result.tables["positions"]["lon"].between(-130, -100).all()
    assert geo_track(inclination_deg=5, within=AMERICAS).layers["tracks"].empty


def test_tracking_tables_agree_with_the_summary_and_blame_the_only_city():
    result = drs_track(slot=-41, cities=ONE_CITY, days=4)
    summary, orbits, events = result.summary, result.tables["orbits"], result.layers["events"]
    whole = orbits[orbits["whole"]]
    assert summary["orbits"] == len(whole) == 4 * 86_400 // 5549.3
    assert summary["orbits_over"] == (whole["level_0_1_percent_dbw_mhz"] > -148).sum() > 0
    assert summary["time_over_percent"] == pytest.approx(events["duration_s"].sum() / 3456)
    assert summary["peak_dbw_mhz"] == events["peak_dbw_mhz"].max()
    assert summary["peak_dbw_mhz"] == result.tables["series"]["peak_dbw_mhz"].max()
    assert set(events["city"]) == {"$x^$ 臼田"}
    assert set(events["orbit"]) == set(orbits.query("time_over_s > 0")["orbit"])
    assert result.layers["cities"]["events"].tolist() == [summary["events"]]
    assert summary["passes"] is False
    for name in result.figures.keys() - {"map"}:
        assert result.draw(name).axes[0].lines


def test_study_b_is_6_db_above_study_a_as_section_7_says():
    a, b = (drs_track(slot=-41, study=s, days=2, step_s=5).summary for s in "AB")
    assert b["peak_dbw_mhz"] - a["peak_dbw_mhz"] == pytest.approx(6)
    assert (b["threshold_dbw_mhz"], b["orbits_over"]) == (-142, a["orbits_over"])


def test_several_slots_lead_with_the_worst_and_one_that_sees_no_hub_passes():
    result = drs_track(slot=[85, -41, 85], cities=ONE_CITY, days=4, step_s=5)
    quiet, loud = result.summary["slots"]
    assert (quiet["passes"], quiet["peak_dbw_mhz"], quiet["min_gap_h"]) == (True, None, None)
    assert result.summary["slot_deg"] == loud["slot_deg"] == -41


@pytest.mark.slow
def test_nothing_in_sight_is_null_and_still_draws(tmp_path):
    ONE_CITY.to_csv(cities := tmp_path / "cities.csv", index=False, encoding="utf-8")
    words = ["--slot", "85E", "--cities", cities, "--days", 0.2, "--json", "-o", tmp_path / "out"]
    outcome = geoint("drs", "track", *words)
    assert (outcome.code, outcome.summary["peak_dbw_mhz"]) == (0, None)
    events = strict_json((tmp_path / "out" / "events.geojson").read_text(encoding="utf-8"))
    assert events["features"] == []
    assert (tmp_path / "out" / "distribution.png").exists()


def test_within_keeps_only_its_cities():
    events = drs_track(slot=-41, days=3, step_s=5, within=AMERICAS).layers["events"]
    assert len(events)
    assert events.within(AMERICAS.geometry[0]).all()


@pytest.mark.slow
def test_too_coarse_a_step_or_too_short_a_run_is_a_condition():
    assert "misjudged" in drs_track(slot=-41, days=1, step_s=6).summary["conditions"][0]
    (short,) = drs_track(slot=-41, days=0.1, step_s=5, cities=ONE_CITY).summary["conditions"]
    assert "shorter than the 10 days" in short  # it passes, and ten days do not
    assert not drs_track(slot=-41, step_s=5, cities=ONE_CITY).summary["conditions"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        ["geo", "track", "--orbit", TLE],
        ["geo", "track", "--planes", 2],
        ["drs", "track", "--slot", "-41", "--days", 1, "--orbit", TLE, "--satellite", 99901],
        ["drs", "pocs", "--days", 1, "--orbit", TLE, "--satellite", "EXAMPLE STATION"],
    ],
)
def test_the_stored_study_repeats_exactly(tmp_path, words):
    first = geoint(*words, "--json", "--no-maps", "-o", tmp_path / "a")
    again = geoint(
        "run", tmp_path / "a" / "study.toml", "--json", "--no-maps", "-o", tmp_path / "b"
    )
    assert first.code == again.code == 0
    assert first.summary | {"inputs": None} == again.summary | {"inputs": None}


@pytest.mark.slow
def test_proximity_verdict_turns_where_the_margin_says():
    quick = {"orbit": "iss", "days": 1, "cities": ONE_CITY}
    margin = drs_pocs(**quick).summary["margin_db"]
    passing, failing = (drs_pocs(**quick, eirp_dbw_mhz=14 + margin + db) for db in (-0.02, 0.02))
    assert (passing.summary["passes"], failing.summary["passes"]) == (True, False)
    assert passing.summary["margin_db"] >= 0 > failing.summary["margin_db"]
    assert passing.summary["peak_dbw_mhz"] > -147  # for less than §6.2's 0.1 % of the time
    assert passing.layers["exceedance"].empty
    assert "United States" in failing.layers["exceedance"]["countries"][0]
    assert failing.fields["shell"].values.max() > failing.summary["peak_dbw_mhz"] - 0.1
    assert len(failing.draw("distribution").axes[0].lines) == 3


def test_proximity_with_no_hub_in_sight_passes_with_null_levels():
    result = drs_pocs(inclination_deg=0, days=1, cities=ONE_CITY)
    assert (result.summary["passes"], result.summary["peak_dbw_mhz"]) == (True, None)
    assert result.layers["peaks"].empty
    assert result.layers["exceedance"].empty


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("drs track", "--slot is required"),
        ("drs track --slot 0 --days 0.01", "no whole orbit"),
        ("drs track --slot 0 --days 30000 --step-s 0.01", "past the limit"),
        ("drs track --slot 0 --altitude-km 400000000", "--altitude-km"),
        ("drs track --slot 0 --orbit mir", "one of iss, eos, shuttle"),
        ("drs track --slot 0 --orbit TLE", "Choose one with --satellite"),
        ("drs pocs --orbit TLE --satellite molniya", "It has 'EXAMPLE MOLNIYA'"),
        ("drs pocs --start 2025-01-01", "--start would have no effect"),
        ("geo track --orbit TLE --altitude-km 500", "--altitude-km would have no effect"),
        ("geo track --orbit TLE --start 2026-01-01", "stale"),
        ("geo track --orbit TLE --start tomorrow", "date and time"),
        ("geo track --orbit TLE --planes 3", "--planes would have no effect"),
        ("geo track --orbit absent.tle", "no such file"),
        ("geo track --phasing-deg 5", "--planes above 1"),
        ("geo track --perigee-deg 270", "--apogee-km"),
        ("geo track --apogee-km 300", "below the perigee"),
        ("geo track --step-s 3000", "too few points to follow the track"),
        ("geo track --days 3000", "past the limit"),
    ],
)
def test_bad_input_exits_2_with_a_cure(tmp_path, words, message):
    outcome = geoint(*(TLE if word == "TLE" else word for word in words.split()), "-o", tmp_path)
    assert outcome.code == 2
    assert message in " ".join(outcome.err.split())


@pytest.mark.slow
def test_printed_figures_are_all_there_and_the_proximity_bound_holds():
    found = figures()
    assert len(found) == 26
    assert sum(figure.bound == "at most" for figure in found) == 4
    assert not [figure.name for figure in found if figure.missed]


@pytest.fixture(scope="module")
def un_2015(samples):
    return {"cities": samples / "cities" / "WUP2018-F12-Cities_Over_300K.xls", "year": 2015}


@pytest.mark.slow
def test_study_a_with_the_un_table_gives_the_figures_in_the_manual(un_2015):
    atlantic, pacific, indian = drs_track(slot=[-41, -174, 85], **un_2015).summary["slots"]
    assert -138.4 <= atlantic["peak_dbw_mhz"] <= -137.9
    assert pacific["peak_dbw_mhz"] == pytest.approx(-141.3, abs=0.05)
    assert indian["peak_dbw_mhz"] == pytest.approx(-148.5, abs=0.5)
    assert 20 <= atlantic["orbits_over"] <= 40
    assert 55 <= pacific["orbits_over"] <= 70
    assert indian["orbits_over"] == 0


@pytest.mark.slow
@pytest.mark.parametrize(("orbit", "printed"), [("iss", 0.1), ("eos", 0.06)])
def test_study_b_with_the_un_table_rounds_to_the_printed_share_of_time(un_2015, orbit, printed):
    percent = drs_track(slot=-41, study="B", orbit=orbit, **un_2015).summary["time_over_percent"]
    assert float(f"{percent:.1g}") == printed


@pytest.mark.slow
def test_proximity_with_the_un_table_gives_the_figures_in_the_manual(un_2015):
    summary = drs_pocs(days=5, **un_2015).summary
    peaks = [link["peak_dbw_mhz"] for link in summary["links"]]
    assert peaks == pytest.approx([-150, -152, -151, -154], abs=0.5)
    assert summary["passes"]
