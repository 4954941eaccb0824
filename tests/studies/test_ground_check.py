import numpy as np
import pandas as pd
import pytest
from helpers import geoint
from terrain_models import LAT, LON, ring, write_terrain

from geoint import ground_check
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import destination
from geoint.radio.propagation import p452

SITE = {"at": f"{LAT},{LON}", "frequency_ghz": 1.4135}
FREE_SPACE_DB = 20 * np.log10(4 * np.pi * 5000 * 1.4135e9 / 299_792_458)  # over 5 km


def transmitters(azimuth=0, km=5, **columns):
    """Transmitters at azimuths and distances from the site."""
    count = max(np.size(value) for value in (azimuth, km, *columns.values()))
    place = destination(lat=LAT, lon=LON, azimuth_deg=np.resize(azimuth, count), distance_km=km)
    names = [f"T{number}" for number in range(count)]
    return pd.DataFrame({"name": names, "lat": place.lat, "lon": place.lon, **columns})


def pairs(result):
    return result.tables["pairs"].sort_values("transmitter")


def in_free_space(table, **options):
    return ground_check(table, **SITE | {"propagation": "free-space"} | options)


@pytest.fixture(scope="module")
def wall(tmp_path_factory):
    """A plain at 500 m, with a wall 300 m high on the east side of the site."""

    def heights(azimuth, km):
        return 500 + ring(300, 2)(azimuth, km) * (azimuth < 180)

    return write_terrain(tmp_path_factory.mktemp("terrain") / "wall.tif", heights, cells=161)


def test_two_that_pass_alone_fail_in_sum_by_the_closed_form():
    eirp_dbw = -205 + FREE_SPACE_DB - 2  # RA.769 Table 1 has -205 dBW at 1413.5 MHz
    result = in_free_space(transmitters([0, 90], eirp_dbw=eirp_dbw))
    (site,), layer = result.summary["sites"], result.layers["transmitters"]
    assert pairs(result)["margin_db"].tolist() == pytest.approx([2, 2], abs=0.01)
    assert (result.summary["passes"], layer["passes"].all()) == (False, True)
    assert site["margin_db"] == pytest.approx(2 - 10 * np.log10(2), abs=0.01)
    assert [item["share_percent"] for item in site["contributors"]] == pytest.approx([50, 50])
    assert layer["max_eirp_dbw"][0] == pytest.approx(eirp_dbw + 2, abs=0.01)
    lowered = transmitters([0, 90], eirp_dbw=[layer["max_eirp_in_sum_dbw"][0], eirp_dbw])
    assert 0 <= in_free_space(lowered).summary["sites"][0]["margin_db"] < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("column", ["eirp_dbw", "eirp_dbw_mhz"])
@pytest.mark.parametrize("km", [1, 2, 3, 5])
def test_the_highest_eirp_passes_as_it_is_printed(column, km):
    (pair,) = in_free_space(transmitters(km=km, **{column: 0})).summary["pairs"]
    printed = float(f"{pair[f'max_{column}']:.2f}")
    results = [in_free_space(transmitters(km=km, **{column: printed + more})) for more in (0, 0.01)]
    assert [result.summary["passes"] for result in results] == [True, False]


def test_the_loss_is_that_of_p452_on_the_profile_and_a_wall_shields(wall):
    table = transmitters([90, 270], eirp_dbw=-70, antenna_height_m=12)
    found = pairs(ground_check(table, **SITE, dem=wall, rx_antenna_height_m=20, rx_gain_dbi=3))
    level = p452.analyse_profile(
        np.linspace(0, 5, 51),
        np.full(51, 500.0),
        tx_antenna_height_m=12,
        rx_antenna_height_m=20,
        delta_n=45,
    )
    expected_db = p452.basic_loss(level, 1.4135, 2, centre_lat=LAT, n0=325, rx_gain_dbi=3).loss_db
    assert found["interference_dbw"].iloc[1] == pytest.approx(-70 - expected_db + 3, abs=0.02)
    assert found["result"].tolist() == ["passes", "fails"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("columns", "options", "counted_dbw"),
    [
        ({"eirp_dbw": 0}, {}, 0),
        ({"eirp_dbw": 0, "bandwidth_mhz": 270}, {}, -10),  # RA.769's bandwidth is 27 MHz
        ({"eirp_dbw": 0, "bandwidth_mhz": 2}, {}, 0),
        ({"eirp_dbw": 0, "bandwidth_mhz": 2}, {"observing_mode": "line"}, -20),  # 20 kHz
        ({"eirp_dbw": 0, "bandwidth_mhz": 270}, {"threshold_dbw": -150}, 0),
        ({"eirp_dbw_mhz": 0}, {}, 10 * np.log10(27)),
        ({"eirp_dbw_mhz": 0, "bandwidth_mhz": 10}, {}, 10),
        ({"eirp_dbw_mhz": 0}, {"threshold_dbw": -150, "threshold_bandwidth_mhz": 100}, 20),
        ({"eirp_dbw": 0, "frequency_mhz": 1800}, {}, 0),
        ({"eirp_dbw": 0, "frequency_mhz": 1800, "filter_db": 45}, {}, -45),
        ({"ERP (dBW)": 0}, {}, 2.15),
        ({}, {"eirp_dbw": 7}, 7),
        ({"bandwidth_mhz": 270}, {"eirp_dbw": 7}, 7),  # the flag is the e.i.r.p. in the band
        ({}, {"eirp_dbw": 7, "bandwidth_mhz": 270}, -3),
        # A filter weakens only what lies outside the protected 1400-1427 MHz.
        ({"eirp_dbw": 0}, {"filter_db": 45}, 0),  # an unknown frequency is inside it
        ({"eirp_dbw": 0, "frequency_mhz": 1420}, {"filter_db": 45}, 0),
        ({"eirp_dbw": 0, "frequency_mhz": 1402, "filter_db": 45}, {"frequency_ghz": 1.42}, 0),
        ({"eirp_dbw": 0, "frequency_mhz": 1430, "filter_db": 45}, {"frequency_ghz": 1.42}, -45),
        ({"eirp_dbw": 0, "frequency_mhz": 1420, "filter_db": 45}, {"frequency_ghz": None}, 0),
        ({"eirp_dbw": 0, "frequency_mhz": 1413.5, "filter_db": 45}, {"threshold_dbw": -150}, 0),
        # 2 MHz of these 10 MHz lie inside.
        ({"eirp_dbw": 0, "frequency_mhz": 1430, "bandwidth_mhz": 10}, {"filter_db": 45}, -6.99),
        ({"eirp_dbw": 0, "frequency_mhz": 1432, "bandwidth_mhz": 10}, {"filter_db": 45}, -45),
    ],
)
def test_what_is_counted_in_the_thresholds_bandwidth(columns, options, counted_dbw):
    found = pairs(in_free_space(transmitters(**columns), **options))
    loss_db = FREE_SPACE_DB + 20 * np.log10(found["frequency_ghz"][0] / 1.4135)
    assert found["interference_dbw"][0] == pytest.approx(counted_dbw - loss_db, abs=0.01)


@pytest.mark.parametrize(("flag_mhz", "counted_dbw"), [(None, 20), (1, 20), (1000, 30)])
def test_a_sites_own_bandwidth_is_that_of_its_threshold(flag_mhz, counted_dbw):
    sites = transmitters(km=0, threshold_dbw=-150, bandwidth_mhz=100)
    options = {"at": (), "sites": sites, "threshold_bandwidth_mhz": flag_mhz}
    found = pairs(in_free_space(transmitters(eirp_dbw_mhz=0), **options))
    assert found["eirp_towards_site_dbw"][0] == pytest.approx(counted_dbw)


def cone(off_axis_deg):
    """30 dBi on the axis, falling 1 dB a degree to 0 dBi, with a back lobe of 10 dBi."""
    return np.where(off_axis_deg > 150, 10, np.maximum(30 - off_axis_deg, 0))


@pytest.mark.parametrize(
    ("columns", "options", "discrimination_db"),
    [
        ({"azimuth_deg": 190, "elevation_deg": 0}, {"pattern": cone}, 10),
        ({"azimuth_deg": 180, "downtilt_deg": 6}, {"pattern": cone}, 6),
        ({"azimuth_deg": 90, "elevation_deg": 0}, {"pattern": cone}, 30),
        ({"azimuth_deg": 190}, {"pattern": cone}, 10),
        ({"elevation_deg": 8}, {"pattern": cone}, 8),
        ({"elevation_deg": 45}, {"pattern": cone}, 20),  # turned away, its back lobe is no lower
        ({}, {"pattern": cone}, 0),
        ({"azimuth_deg": 0, "gain_dbi": 40}, {}, 0),  # no pattern, so no credit
        ({"azimuth_deg": 240, "gain_dbi": 17, "pattern": "sector"}, {}, 3),
        ({"azimuth_deg": 0, "gain_dbi": 17, "pattern": "sector"}, {}, 20),
        ({"azimuth_deg": 0, "gain_dbi": 10, "pattern": "omni"}, {}, 0),
        # F.699, D/λ = 41.2: 52 - 10 log(D/λ) - 25 log 10° = 10.85 dBi
        ({"azimuth_deg": 170, "elevation_deg": 0, "gain_dbi": 40, "pattern": "F.699"}, {}, 29.15),
    ],
)
def test_the_antennas_discrimination(columns, options, discrimination_db):
    """The site lies due south of the transmitter, 0.02° below the horizontal."""
    found = pairs(ground_check(transmitters(eirp_dbw=0, **columns), **SITE, **options))
    assert found["discrimination_db"][0] == pytest.approx(discrimination_db, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(("turn_deg", "tilt_deg"), [(0, 10), (60, 5), (80, 1.73), (np.nan, 0)])
def test_a_sectors_tilt_may_be_mechanical(turn_deg, tilt_deg):
    """Closed form: a body tilted by 10° has sin(tilt) = sin 10° cos(turn) at its side."""

    def fall_db(turn, tilt):
        columns = {"azimuth_deg": 180 + turn, "downtilt_deg": tilt, "sector_deg": 180}
        table = transmitters(eirp_dbw=0, gain_dbi=20, pattern="sector", **columns)
        return pairs(ground_check(table, **SITE))["discrimination_db"][0]

    assert fall_db(turn_deg, 10) == pytest.approx(fall_db(0, tilt_deg), abs=0.05)


@pytest.mark.slow
def test_the_gain_is_that_towards_the_horizon(wall):
    """From the east, the top of the wall is 270 m higher at 2 km: 7.7° up."""
    table = transmitters(90, eirp_dbw=0, azimuth_deg=270, elevation_deg=[0, 7.7])
    found = pairs(ground_check(table, **SITE, dem=wall, pattern=cone))
    assert found["discrimination_db"].tolist() == pytest.approx([7.7, 0], abs=0.25)


@pytest.mark.slow
def test_missing_terrain_is_not_assessed_if_it_could_matter(wall, tmp_path):
    transmitters(90, km=[5, 12], eirp_dbw=[-150, -70]).to_csv(tmp_path / "t.csv", index=False)
    words = "--at", SITE["at"], "--frequency-ghz", 1.4135, "--dem", wall, "--json", "--no-maps"
    done = geoint("ground", "check", tmp_path / "t.csv", *words, "-o", tmp_path / "out")
    assert (done.code, done.summary["sites"][0]["result"]) == (1, "not assessed")
    unknown, known = done.summary["pairs"]
    assert (unknown["result"], known["result"]) == ("not assessed", "passes")
    assert done.summary["verdict"].endswith("To settle it, give the missing terrain")
    near = geoint(
        "ground", "check", tmp_path / "t.csv", *words, "--radius-km", 6, "-o", tmp_path / "b"
    )
    assert near.code == 0
    assert "within 6 km" in near.summary["verdict"]
    assert any("used 1 of 2 rows" in note for note in near.summary["notes"])


def test_a_weak_transmitter_outside_the_terrain_passes_with_no_shielding(wall):
    result = ground_check(transmitters(90, km=50, eirp_dbw=-90), **SITE, dem=wall)
    (pair,) = result.summary["pairs"]
    assert (result.summary["result"], pair["assessed"]) == ("passes", False)
    # Free space over 50 km, less the strongest focusing of P.452's eq. (10) at 2 %.
    assert (
        FREE_SPACE_DB + 20 - 8 < pair["loss_db"] < FREE_SPACE_DB + 20 + 2.6 * np.log10(2 / 50) + 0.5
    )


@pytest.mark.slow
@pytest.mark.parametrize("turn_deg", [0, 20, 70, 180])
def test_a_blank_sector_width_is_never_kinder_than_a_stated_one(turn_deg):
    def check(sector_deg, eirp_dbw=0):
        columns = {"azimuth_deg": 180 + turn_deg, "downtilt_deg": 6, "sector_deg": sector_deg}
        table = transmitters(eirp_dbw=eirp_dbw, gain_dbi=17, pattern="sector", **columns)
        return ground_check(table, **SITE)

    stated, blank = pairs(check([5, 30, 65, 90, 120])), pairs(check(np.nan)).iloc[0]
    assert blank["margin_db"] <= stated["margin_db"].min() + 1e-6
    assert blank["known_margin_db"] >= stated["margin_db"].max() - 0.01
    assert "no sector is wider than 120°" in check(np.nan, blank["max_eirp_dbw"]).verdict


def test_a_dish_of_unknown_azimuth_fails_only_if_it_fails_facing_away():
    """`cone` has 20 dB less behind than on its axis."""
    at_threshold_dbw = -205 + FREE_SPACE_DB
    results = [
        in_free_space(transmitters(eirp_dbw=at_threshold_dbw + more), pattern=cone)
        for more in (-1, 19, 21)
    ]
    assert [one.summary["result"] for one in results] == ["passes", "not assessed", "fails"]
    assert results[1].verdict.endswith("give azimuth_deg")


def test_a_height_above_sea_level_lifts_an_antenna_over_the_wall(wall):
    table = transmitters(90, eirp_dbw=-70, height_m=[540, 1500])
    result = ground_check(table, **SITE, dem=wall)
    assert result.layers["transmitters"]["antenna_height_m"].tolist() == pytest.approx([40, 1000])
    assert pairs(result)["passes"].tolist() == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("columns", "expected_m"),
    [
        ({"ground elevation": 504}, 30),
        ({"height_m": 504}, 30),
        ({"height_m": 504, "antenna_height_m": 8}, 8),
        ({"ground elevation": 504, "antenna_height_m": 8}, 12),
        ({"height_m": 90}, 90),  # so far under the plain that it counts from the ground
    ],
)
def test_the_grounds_height_never_lowers_a_transmitter_or_a_site(wall, columns, expected_m):
    table, sites = transmitters(270, eirp_dbw=0, **columns), transmitters(km=0, **columns)
    tables = ground_check(table, sites=sites, frequency_ghz=2, dem=wall).tables
    found = [tables[name]["antenna_height_m"][0] for name in ("transmitters", "sites")]
    assert found == pytest.approx([expected_m] * 2)


@pytest.mark.slow
def test_a_pass_says_what_it_rests_on(wall, tmp_path):
    bare = ground_check(transmitters(eirp_dbw=-150), **SITE)
    assert bare.verdict.endswith("on a smooth Earth and with an assumed antenna height of 30 m")
    assert len(bare.summary["conditions"]) == 2
    known = transmitters(eirp_dbw=-150, antenna_height_m=30)
    assert ground_check(known, **SITE, dem=wall, rx_antenna_height_m=30).summary["conditions"] == []
    dem = write_terrain(tmp_path / "sea.tif", ring(0, 2), cells=21, lat=45.5, lon=-5)
    islet = pd.DataFrame({"name": ["Islet"], "lat": 45, "lon": -5, "eirp_dbw": -150})
    result = ground_check(islet, at="45.5,-5", frequency_ghz=2, dem=dem)
    assert any("no bundled land at Islet" in text for text in result.summary["warnings"])


@pytest.mark.slow
def test_another_loss_model_gets_the_heights_above_ground():
    def model(path):
        return path.tx_antenna_height_m + path.rx_antenna_height_m

    table = transmitters(eirp_dbw=0, antenna_height_m=12, height_m=900)
    found = in_free_space(table, propagation=model, at=f"{LAT},{LON},2000", rx_antenna_height_m=5)
    assert pairs(found)["loss_db"][0] == 17


def test_each_site_has_its_own_threshold_and_a_transmitter_on_it_fails():
    sites = transmitters([0, 180], threshold_dbw=[0, -100]).assign(name=["North", "South"])
    result = ground_check(transmitters(eirp_dbw=40), sites=sites, frequency_ghz=2)
    assert [site["passes"] for site in result.summary["sites"]] == [False, False]
    assert result.layers["pairs"].geom_type.tolist() == ["LineString", "Point"]


@pytest.mark.slow
def test_with_no_site_named_the_bundled_ones_nearby_are_checked():
    table = pd.DataFrame({"lat": [50.6], "lon": [6.9], "eirp_dbw": [0], "frequency_mhz": [1420]})
    result = ground_check(table)
    assert "at Effelsberg" in result.verdict
    assert 1 < len(result.summary["sites"]) < 10


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"frequency_ghz": 2}, {}, "has no e.i.r.p."),
        ({"eirp_dbw": 0}, {}, "has no frequency_ghz"),
        ({"eirp_dbw": 0, "frequency_ghz": 60}, {}, "outside the range of P.452"),
        ({"eirp_dbw": 0, "frequency_ghz": [1.42, 5]}, {}, "depends on the band"),
        ({"eirp_dbw_mhz": 0, "frequency_ghz": 2}, {"threshold_dbw": -150}, "no bandwidth"),
        ({"eirp_dbw": 0, "frequency_ghz": 2, "pattern": "yagi"}, {}, "pattern that is not known"),
        ({"eirp_dbw": 0, "frequency_ghz": 2}, {"pattern": "f699"}, "needs gain_dbi"),
        ({"eirp_dbw": 0, "frequency_ghz": 2, "antenna_height_m": 0}, {}, "antenna_height_m is 0"),
        ({"eirp_dbw": 0, "frequency_ghz": 2}, {"radius_km": 1}, "No transmitter is within"),
    ],
)
def test_what_cannot_be_checked_is_refused(columns, options, message):
    with pytest.raises(InputError, match=message):
        ground_check(transmitters(**columns), at=SITE["at"], **options)


@pytest.mark.slow
def test_a_pair_does_not_depend_on_the_others(wall, monkeypatch):
    random = np.random.default_rng(1)
    table = transmitters(
        random.uniform(0, 360, 40),
        km=random.uniform(0.1, 7, 40),
        eirp_dbw=0,
        azimuth_deg=random.uniform(0, 360, 40),
        gain_dbi=random.choice([30, 35], 40),
        pattern=random.choice(["f699", "f1245", ""], 40),
    )
    monkeypatch.setattr("geoint.methods.ground.check._POINTS_A_PART", 500)
    whole = pairs(ground_check(table, **SITE, dem=wall)).set_index("transmitter")
    some = pairs(ground_check(table[::-7], **SITE, dem=wall)).set_index("transmitter")
    expected = whole["interference_dbw"][some.index].tolist()
    assert some["interference_dbw"].tolist() == pytest.approx(expected, abs=0.01)
