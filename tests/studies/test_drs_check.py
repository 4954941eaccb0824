import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas import GeoDataFrame
from terrain_models import LAT, LON, ring, write_terrain

from geoint.cli import main
from geoint.core.errors import InputError
from geoint.framework.study import run
from geoint.studies.drs.check import drs_check
from geoint.studies.geo.horizon import geo_horizon

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
HERE = f"{LAT},{LON}"


def table(**columns):
    rows = max((len(value) for value in columns.values() if isinstance(value, list)), default=1)
    return pd.DataFrame({"lat": LAT, "lon": LON} | columns, index=range(rows))


def rows(result):
    return result.tables["stations"]


def warned(result, text):
    return any(text in warning for warning in result.summary["warnings"])


def wall(elevation_deg=15, azimuths=range(0, 360, 5), **columns):
    return pd.DataFrame({"azimuth_deg": azimuths, "elevation_deg": elevation_deg} | columns)


@pytest.fixture(scope="module")
def ridge(tmp_path_factory):
    """A plain at 600 m, inside a ridge that stands 13° high."""
    path = tmp_path_factory.mktemp("terrain") / "ridge.tif"
    return write_terrain(path, ring(1330, 3, plain_m=600), crs="EPSG:32632")


@pytest.mark.slow
def test_a_station_behind_a_ridge_passes_where_the_same_on_a_plain_fails(ridge, tmp_path):
    plain = write_terrain(tmp_path / "plain.tif", ring(600, 3, plain_m=600))
    open_ground, shielded = (drs_check(at=HERE, eirp_dbw_mhz=12, dem=d) for d in (plain, ridge))
    assert (open_ground.summary["passes"], rows(open_ground)["clause"][0]) == (False, "1.1")
    assert (shielded.summary["passes"], rows(shielded)["clause"][0]) == (True, "1.2")
    assert rows(shielded)["margin_db"][0] == pytest.approx(2)
    assert warned(shielded, "run off the terrain model")


def test_a_ridge_in_a_void_shields_nothing(tmp_path):
    path = write_terrain(tmp_path / "void.tif", ring(1330, 3, plain_m=600), nodata=1330)
    result = drs_check(at=HERE, eirp_dbw_mhz=12, dem=path)
    assert (result.summary["passes"], result.summary["result"]) == (False, "not assessed")
    assert result.verdict.endswith("To settle it, give the missing terrain or horizon")
    assert warned(result, "cross voids")


def test_heights_above_ground_above_sea_level_and_below_the_surface(ridge):
    stations = table(
        height_m=[np.nan, np.nan, 1400, 600, 20, 250, 590, 700],
        antenna_height_m=[np.nan, 800, np.nan, np.nan, np.nan, np.nan, 15, 15],
        eirp_dbw_mhz=12,
    )
    result = drs_check(stations, dem=ridge)
    assert rows(result)["height_m"].tolist() == [630, 1400, 1400, 630, 630, 850, 615, 700]
    assert rows(result)["passes"].tolist() == [True, False, False, True, True, True, True, True]
    assert warned(result, "at or below the terrain's surface")


def test_a_station_off_the_model_gets_no_shielding_from_it(ridge):
    result = drs_check(table(lon=[LON, LON - 0.12], height_m=[630, 30]), dem=ridge)
    assert rows(result)["horizon"].tolist() == ["terrain", "sea"]
    assert warned(result, "Off the terrain model")
    with pytest.raises(InputError, match="has no height at"):
        drs_check(at="10,10", dem=ridge)


@pytest.mark.slow
def test_geo_horizons_table_gives_the_same_check_as_its_terrain(tmp_path):
    dem = INPUTS / "synthetic_valley.tif"
    stations = table(
        name=["=hub", "dish", "any way", "high"],
        lon=[8.0, 8.01, 8.03, 7.91],
        kind=["hub", "subscriber", "subscriber", "hub"],
        azimuth_deg=[np.nan, 115, np.nan, np.nan],
        antenna_height_m=[30, 8, 8, 50],
    )
    geo_horizon(stations, dem=dem).write(tmp_path, maps=False)
    direct = rows(drs_check(stations, dem=dem))
    measured = rows(drs_check(stations, horizon=tmp_path / "horizon.csv"))
    assert set(measured["horizon"]) == {"measured"}
    for name in ("height_m", "margin_db", "slot_margin_db", "arc_margin_db", "slots_visible"):
        assert measured[name].to_numpy() == pytest.approx(direct[name], abs=1e-6, nan_ok=True)


def test_a_measured_horizon_shields_only_its_own_station():
    stations = table(name=["A", "B", "C"], lat=[LAT, LAT, LAT + 0.01], height_m=[600, 700, 600])
    by_name = drs_check(stations, eirp_dbw_mhz=12, horizon=wall(name="\N{NO-BREAK SPACE}a"))
    assert rows(by_name)["passes"].tolist() == [True, False, False]
    by_place = drs_check(stations, eirp_dbw_mhz=12, horizon=wall(lat=LAT, lon=LON, height_m=600))
    assert rows(by_place)["passes"].tolist() == [True, False, False]
    assert warned(by_place, "taken from below the antenna")
    for horizon, fault in ((wall(), "has no names"), (wall(name="D"), "belongs to any")):
        with pytest.raises(InputError, match=fault):
            drs_check(stations, horizon=horizon)


def test_part_of_a_horizon_does_not_wrap_round():
    result = drs_check(at=HERE, eirp_dbw_mhz=12, horizon=wall(azimuths=range(200, 300, 5)))
    assert not result.summary["passes"]
    assert warned(result, "No shielding is counted there")


def test_a_position_alone_is_the_reference_and_says_so():
    result = drs_check(table(kind=["hub", "subscriber"]))
    assert rows(result)["eirp_dbw_mhz"].tolist() == [8, 24]
    assert rows(result)["defaults"][1] == "eirp_dbw_mhz gain_dbi azimuth_deg elevation_deg height_m"
    assert "at the reference e.i.r.p." in result.verdict
    assert result.summary["conditions"][0].startswith("No eirp_dbw_mhz is given for")
    assert not result.summary["warnings"]
    standings = {item["name"]: item["standing"] for item in result.summary["assumptions"]}
    assert standings["subscriber_arc_dbw_mhz"] == "unverified"


def test_a_flag_for_the_other_kind_of_station_is_reported():
    assert warned(drs_check(at=HERE, azimuth_deg=90), "--azimuth-deg changes nothing")


def test_an_older_station_protects_its_own_list():
    """77° E and 80° E are low in the east of France; 9° E is high in the south."""
    assert not drs_check(at=HERE, eirp_dbw_mhz=12, slot=["9E", "80E"]).summary["passes"]
    assert drs_check(at=HERE, eirp_dbw_mhz=12, slot="9E").summary["passes"]


def test_downtilt_and_units_as_an_officer_writes_them():
    written = table(**{"Downtilt (deg)": 6, "EIRP (dBm/MHz)": 42, "ATPC (dB)": 3, "Licence": "X1"})
    canonical = table(elevation_deg=-6, eirp_dbw_mhz=12, power_control_db=3)
    found = rows(drs_check(written))
    assert found["rain_margin_db"][0] == pytest.approx(
        rows(drs_check(canonical))["rain_margin_db"][0]
    )
    assert found["Licence"][0] == "X1"


def test_a_side_lobe_in_the_users_table_breaks_1_2(tmp_path):
    """A lobe 5 dB down at 50°, where the limit is +4."""
    pattern = tmp_path / "hub.csv"
    lines = "angle_deg,gain_dbi\n-90,-20\n0,17\n10,-10\n52,-10\n53,12\n54,-10\n90,-20\n"
    pattern.write_text(lines, encoding="utf-8")
    result = drs_check(at="85,0", eirp_dbw_mhz=10, elevation_deg=-3, hub_antenna=pattern)
    assert (rows(result)["clause"][0], rows(result)["margin_db"][0]) == ("1.2", pytest.approx(-1))
    pattern.write_text("angle_deg,gain_dbi\n0,0\n10,20\n90,35\n", encoding="utf-8")
    with pytest.raises(InputError, match="attenuation"):
        drs_check(at=HERE, hub_antenna=pattern)


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ({}, "Give a table of stations"),
        ({"stations": table(tilt=4)}, "sign is not known"),
        ({"stations": table(elevation_deg=4, downtilt_deg=4)}, "disagree"),
        ({"stations": table(gain_dbi=[15, 36])}, "row 2.*give its kind as subscriber"),
        ({"stations": table(kind="subscriber", gain_dbi=5)}, "too low for a dish"),
        ({"stations": table(kind="relay")}, "relay"),
        ({"stations": table(transmit_fraction=50)}, "transmit_fraction"),
        ({"stations": table(height_m=8000)}, "above 6000 m"),
        ({"at": HERE, "country": "FR"}, "--country would have no effect with --at"),
        ({"at": HERE, "k_factor": 1}, "--k-factor would have no effect without --dem"),
        ({"at": HERE, "horizon_gap_deg": 30}, "no effect without --horizon"),
        ({"at": HERE, "station": "nobody"}, "No station is named"),
        ({"country": "FR", "kind": "subscriber"}, "without a stations file"),
        ({"country": "FR", "grid_deg": 0.001}, "past the limit"),
    ],
)
def test_bad_input(values, fault):
    with pytest.raises(InputError, match=fault):
        drs_check(**values)


def test_within_keeps_the_stations_inside_it():
    box = GeoDataFrame(geometry=[shapely.box(7, 46, 9, 47)], crs=4326)
    assert rows(drs_check(table(name=["out", "in"], lon=[20, 8]), within=box))["name"].tolist() == [
        "in"
    ]


@pytest.mark.parametrize(("country", "step"), [("Portugal", 0.1), ("FJ", 0.05)])
def test_the_country_map_agrees_with_stations_at_its_nodes(country, step):
    hub = {"eirp_dbw_mhz": 10, "elevation_deg": -2}
    result = drs_check(country=country, grid_deg=step, **hub)
    field = result.fields["max_eirp"]
    i, j = (axis[::23] for axis in np.nonzero(np.isfinite(field.values)))
    single = rows(drs_check(table(lat=field.lat[i].tolist(), lon=field.lon[j].tolist()), **hub))
    # The map is exact, but for a node beside a jump, which takes the lowest of its neighbours.
    steps = [(up, east) for up in (-step, 0, step) for east in (-step, 0, step)]
    places = [table(lat=list(field.lat[i] + up), lon=list(field.lon[j] + e)) for up, e in steps]
    around = np.min([rows(drs_check(place, **hub))["margin_db"] for place in places], axis=0)
    is_smooth = single["margin_db"] - around <= 0.25
    assert is_smooth.mean() > 0.7
    exact = 10 + single["margin_db"]
    assert field.values[i, j][is_smooth] == pytest.approx(exact[is_smooth], abs=1e-6)
    assert (field.values[i, j] <= exact + 1e-6).all()
    assert np.ptp(field.lon) < 40
    assert result.summary["passes"] == result.layers["exceedance"].empty
    assert result.summary["passes"] == (result.summary["lowest_max_eirp_dbw_mhz"] >= 10)


@pytest.mark.slow
def test_the_command_exits_1_and_its_folder_repeats(ridge, tmp_path, capsys):
    stations = tmp_path / "stations.csv"
    table(antenna_height_m=[30, 900], eirp_dbw_mhz=12).to_csv(stations, index=False)
    words = ["drs", "check", str(stations), "--dem", str(ridge), "--json", "--no-maps"]
    assert main([*words, "-o", str(tmp_path / "out")]) == 1
    found = json.loads(capsys.readouterr().out)["stations"]
    assert [station["passes"] for station in found] == [True, False]
    assert {"name", "margin_db", "worst_slot_deg"} < found[0].keys()
    assert run(tmp_path / "out").summary["stations"] == found


@pytest.mark.slow
@pytest.mark.parametrize(
    "values",
    [
        {"at": "-33,151", "power_control_db": 6, "transmit_fraction": 0.5, "horizon": wall()},
        {"at": HERE, "kind": "subscriber", "azimuth_deg": 250},
        {"at": "88,0", "kind": "subscriber"},
    ],
)
def test_the_sky_plot_marks_every_position_in_sight(values):
    result = drs_check(**values)
    sky = next(axes for axes in result.draw("sky").axes if "elevation" in axes.get_ylabel())
    marked = [len(c.get_offsets()) for c in sky.collections if "Position" in c.get_label()]
    assert (
        sum(marked) == rows(result)["slots_visible"][0] == result.tables["slots"]["visible"].sum()
    )


def test_a_hubs_back_lobe_is_held_to_the_limits():
    """Closed form: the lobe behind is 3 dB down at 30° elevation, where recommends 1.2 allows
    14 - 10 log(30 / 5). In front, the gain there is 30 dB down."""
    angles, gains = [-180, -5, 0, 5, 149, 150, 151, 180], [-15, -15, 15, -15, -15, 12, -15, -15]
    antenna = pd.DataFrame({"angle_deg": angles, "gain_dbi": gains})
    result = drs_check(at="85,0", eirp_dbw_mhz=12, hub_antenna=antenna)
    assert 12 + rows(result)["margin_db"][0] == pytest.approx(17 - 10 * np.log10(6))
    assert rows(result)["max_eirp_dbw_mhz"][0] == 9.21  # 9.2185, which must not be rounded up
    assert not result.summary["passes"]


def test_a_column_of_frequencies_is_said_to_be_unused(tmp_path):
    table = tmp_path / "licences.csv"
    table.write_text("name,lat,lon,Frequency (MHz)\nA,50,6,1413\n")
    notes = drs_check(table).summary["notes"]
    assert any(note.startswith("The column 'Frequency (MHz)' is not used") for note in notes)


def test_a_round_limit_is_printed_as_it_is():
    """Recommends 1.1: a level hub that sees a position on its horizon may use +8."""
    assert rows(drs_check(at="48.85,2.35,120"))["max_eirp_dbw_mhz"][0] == 8


def test_a_dish_with_no_azimuth_is_not_assessed_between_its_worst_and_its_best():
    """Closed form: the limit is +24 on the axis. Far off its axis, an F.699 dish of 30 dBi has
    10 - 10 log(D/λ) = -1.15 dBi, with 20 log(D/λ) = 30 - 7.7. So it may then use 55.15."""
    dishes = table(kind="subscriber", gain_dbi=30, elevation_deg=1, eirp_dbw_mhz=[24, 55.1, 55.2])
    result = drs_check(dishes)
    assert rows(result)["result"].tolist() == ["passes", "not assessed", "fails"]
    assert (result.summary["stations_failing"], result.summary["stations_not_assessed"]) == (2, 1)
    unsettled = drs_check(dishes[:2])
    assert unsettled.verdict.endswith("To settle it, give azimuth_deg")
    assert "fails" not in set(unsettled.tables["slots"]["result"])


def test_a_gap_in_a_horizon_leaves_open_only_what_shielding_could_mend():
    """Recommends 1.2 allows +14 whatever the terrain, and 1.1 allows +8 toward a position."""
    hubs = table(name="A", height_m=600, eirp_dbw_mhz=[8, 12, 15])
    half = drs_check(hubs, horizon=wall(name="A", azimuths=range(200, 300, 5)))
    assert rows(half)["result"].tolist() == ["passes", "not assessed", "fails"]
    for known in ({"horizon": wall(0, name="A")}, {}):
        assert rows(drs_check(hubs, **known))["result"].tolist() == ["passes", "fails", "fails"]


def test_a_plain_fails_a_station_only_if_the_model_covers_the_rays(tmp_path):
    plain = write_terrain(tmp_path / "plain.tif", ring(600, 3, plain_m=600))
    hub = {"at": HERE, "eirp_dbw_mhz": 12, "dem": plain}
    assert drs_check(**hub).summary["result"] == "not assessed"
    assert drs_check(**hub, radius_km=2).summary["result"] == "fails"


HUB = {"eirp_dbw_mhz": 7, "gain_dbi": 15, "sector_deg": 90, "elevation_deg": 0, "height_m": 640}
HUB |= {"power_control_db": 0}


@pytest.mark.parametrize("blank", HUB)
def test_each_blank_is_a_condition_until_a_cell_or_a_flag_fills_it(blank):
    others = {name: value for name, value in HUB.items() if name != blank}
    (condition,) = drs_check(table(**others)).summary["conditions"]
    assert condition.startswith(f"No {blank} is given")
    assert drs_check(table(**others), **{blank: HUB[blank]}).summary["conditions"] == []
    assert drs_check(table(**HUB)).summary["conditions"] == []


def test_shielding_of_an_antenna_of_unknown_height_is_a_condition(ridge):
    """Closed form: the ridge is 1330 m high, so it hides nothing from an antenna at 1400 m."""
    hub = table(**HUB | {"eirp_dbw_mhz": 12, "height_m": None})
    assert not drs_check(hub, height_m=1400, dem=ridge).summary["passes"]
    for shield in ({"dem": ridge}, {"horizon": wall(lat=LAT, lon=LON, height_m=600)}):
        result = drs_check(hub, **shield)
        assert result.summary["passes"]
        assert result.verdict.endswith("with an assumed antenna")
    assert drs_check(hub, dem=ridge, antenna_height_m=30).summary["conditions"] == []


def test_positions_and_stations_that_are_left_out_are_conditions():
    box = GeoDataFrame(geometry=[shapely.box(7, 46, 9, 47)], crs=4326)
    verdict = drs_check(table(lon=[20, 8], **HUB), slot="9E", within=box).verdict
    assert verdict.endswith("chosen positions only and for the stations in the region only")


def test_no_place_beside_the_edge_of_the_zone_fails():
    """Where the one position sets, the level jumps from +8 (recommends 1.1) to +14 (1.2)."""
    hub = {"eirp_dbw_mhz": 12, "slot": 80}
    box = GeoDataFrame(geometry=[shapely.box(-5, 40, 10, 50)], crs=4326)
    zone = drs_check(within=box, grid_deg=0.5, **hub).layers["exceedance"].union_all()
    lon, lat = np.random.default_rng(1).uniform([-5, 40], [10, 50], (3000, 2)).T
    margin_db = rows(drs_check(table(lat=list(lat), lon=list(lon)), **hub))["margin_db"]
    assert margin_db.min() < -3.9
    assert margin_db[~shapely.intersects_xy(zone, lon, lat)].min() >= 0


def test_missing_ground_hides_no_more_than_the_highest_mountain_could():
    """The arc stands 36.5° high, and the model ends about 20 km away. Ground there would have to
    be 15 km high to hide it."""
    dish = {"kind": "subscriber", "eirp_dbw_mhz": 45, "gain_dbi": 35, "antenna_height_m": 20}
    dish |= {"azimuth_deg": 180, "elevation_deg": 36.5}
    result = drs_check(at="46.5,8", dem=INPUTS / "synthetic_valley.tif", **dish)
    assert warned(result, "run off the terrain model")
    assert result.summary["result"] == "fails"


def test_another_stations_horizon_does_not_change_a_result():
    """Recommends 1.1 allows +8 toward a position on the sea's horizon."""
    hubs = table(name=["A", "B"], height_m=600, eirp_dbw_mhz=12)
    result = drs_check(hubs, horizon=wall(name="A", azimuths=range(200, 300, 5)))
    assert rows(result)["result"].tolist() == ["not assessed", "fails"]
