"""P.452-18 against ITU-R Study Group 3's validation cases and closed forms."""

import json

import numpy as np
import pandas as pd
import pytest

from geoint.core.errors import InputError
from geoint.radio.propagation.p452 import analyse_profile, basic_loss
from geoint.validation.propagation import figures

POLARISATIONS = {1: "horizontal", 2: "vertical"}
MASTS = {"tx_antenna_height_m": 10, "rx_antenna_height_m": 10, "delta_n": 45}
CLIMATE = {"centre_lat": 51, "n0": 325}


def centre_lat(row):
    """Half the profile's length along the great circle, on a sphere of 6371 km."""
    start, end, east = np.radians([row["phit_n"], row["phir_n"], row["phir_e"] - row["phit_e"]])
    north = np.cos(start) * np.sin(end) - np.sin(start) * np.cos(end) * np.cos(east)
    bearing, arc = np.arctan2(np.sin(east) * np.cos(end), north), row["dtot"] / 2 / 6371
    sine = np.sin(start) * np.cos(arc) + np.cos(start) * np.sin(arc) * np.cos(bearing)
    return np.degrees(np.arcsin(sine))


def official_case(profile, row):
    path = analyse_profile(
        profile.iloc[:, 0],
        profile.iloc[:, 1],
        clutter_m=profile.iloc[:, 2],
        zone=profile.iloc[:, 4],
        tx_antenna_height_m=row["htg"],
        rx_antenna_height_m=row["hrg"],
        delta_n=row["DN"],
    )
    loss = basic_loss(
        path,
        row["f"],
        row["p"],
        centre_lat=centre_lat(row),
        n0=row["N0"],
        polarisation=POLARISATIONS[row["pol"]],
        tx_gain_dbi=row["Gt"],
        rx_gain_dbi=row["Gr"],
        pressure_hpa=row["press"],
        temperature_c=row["temp"],
        tx_coast_km=row["dct"],
        rx_coast_km=row["dcr"],
    )
    assert path.trans_horizon == (row["path"] == "Trans-Horizon")
    return {
        "ae": path.earth_radius_km,
        "dtot": path.distance_km,
        "hts": path.tx_height_m,
        "hrs": path.rx_height_m,
        "theta_t": path.tx_horizon_mrad,
        "theta_r": path.rx_horizon_mrad,
        "theta": path.angular_distance_mrad,
        "hm": path.roughness_m,
        "hte": path.tx_ducting_height_m,
        "hre": path.rx_ducting_height_m,
        "hstd": path.tx_height_m - path.tx_diffraction_height_m,
        "hsrd": path.rx_height_m - path.rx_diffraction_height_m,
        "dlt": path.tx_horizon_km,
        "dlr": path.rx_horizon_km,
        "dtm": path.land_km,
        "dlm": path.inland_km,
        "omega": path.sea_fraction,
        "b0": loss.anomalous_percent,
        "Lb": loss.loss_db,
        "Lbfsg": loss.free_space_db,
        "Lb0p": loss.line_of_sight_db,
        "Lb0b": loss.line_of_sight_beta_db,
        "Ldsph": loss.spherical_earth_db,
        "Ld50": loss.median_excess_diffraction_db,
        "Ldp": loss.excess_diffraction_db,
        "Lbs": loss.troposcatter_db,
        "Lba": loss.ducting_db,
    }


@pytest.mark.slow
def test_all_595_official_cases_with_their_intermediate_values(samples):
    # The files round ΔN to six decimals, which these four values feel.
    tolerances = {"Ldsph": 1e-5, "Ld50": 1e-5, "Ldp": 1e-5, "ae": 1e-4}
    count = 0
    for file in sorted((samples / "p452/results").glob("*.csv")):
        profile = pd.read_csv(samples / "p452/profiles" / file.name.replace("result", "profile"))
        rows = pd.read_csv(file).rename(columns=lambda name: name.split()[0])
        for row in rows.to_dict("records"):
            count += 1
            for name, value in official_case(profile, row).items():
                assert abs(value - row[name]) <= tolerances.get(name, 1e-6), (file.name, name)
    assert count == 595


@pytest.mark.slow
def test_random_cases_of_the_reference_software(samples):
    """Southern and polar paths, grazing paths and small percentages, from Py452."""
    lines = (samples / "p452/extra_cases.jsonl").read_text(encoding="utf-8").splitlines()
    assert len(lines) == 299
    for number, case in enumerate(map(json.loads, lines)):
        path = analyse_profile(
            case["d"],
            case["h"],
            clutter_m=case["clutter"],
            zone=case["zone"],
            tx_antenna_height_m=case["htg"],
            rx_antenna_height_m=case["hrg"],
            delta_n=case["DN"],
        )
        loss = basic_loss(
            path,
            case["f_ghz"],
            case["p"],
            centre_lat=case["centre_lat"],
            n0=case["N0"],
            polarisation=POLARISATIONS[case["pol"]],
            tx_gain_dbi=case["Gt"],
            rx_gain_dbi=case["Gr"],
            pressure_hpa=case["press"],
            temperature_c=case["temp_c"],
            tx_coast_km=case["dct"],
            rx_coast_km=case["dcr"],
        )
        assert abs(loss.loss_db - case["Lb"]) <= 1e-6, number


def hills(paths=40, points=120):
    generator = np.random.default_rng(452)
    height = np.abs(generator.normal(0, 1, (paths, points)).cumsum(axis=1))
    km = np.linspace(0, generator.uniform(1, 30, paths), points, axis=1)
    return km, height, generator.choice([0.0, 15.0], (paths, points))


def test_many_paths_equal_single_paths_analysed_from_the_other_end():
    km, height, clutter = hills()
    together = analyse_profile(km, height, clutter_m=clutter, **MASTS)
    losses = basic_loss(together, [[0.3], [20]], 1, **CLIMATE).loss_db
    assert 0 < together.trans_horizon.sum() < len(km)
    for i in range(len(km)):
        back = analyse_profile(km[i], height[i, ::-1], clutter_m=clutter[i, ::-1], **MASTS)
        assert basic_loss(back.reversed(), [0.3, 20], 1, **CLIMATE).loss_db == pytest.approx(
            losses[:, i]
        )


def test_the_point_exactly_50_m_from_a_station_keeps_its_clutter():
    """Eq. (6e) strips clutter nearer than 50 m. In floating point, 5 - 4.95 is less than 0.05."""
    km = np.arange(501) / 100

    def loss_db(point):
        path = analyse_profile(km, 0, clutter_m=30 * (np.arange(501) == point), **MASTS)
        return basic_loss(path, 2, 50, **CLIMATE).loss_db

    assert loss_db(495) == pytest.approx(loss_db(5))
    assert loss_db(495) > loss_db(496) + 20


def test_a_grazing_edge_has_no_clearance():
    """Closed form: with ΔN = 0 the bulge at the middle of 10 km is 500 * 25 / 6371 m."""
    path = analyse_profile([0, 5, 10], [0, 10 - 12500 / 6371, 0], **MASTS | {"delta_n": 0})
    assert path.nu == pytest.approx(0, abs=1e-6)
    assert np.isfinite(basic_loss(path, 2, 10, **CLIMATE).loss_db)


def test_zones_change_midway_between_points():
    path = analyse_profile(np.arange(8.0), 0, zone=[2, 2, 1, 3, 3, 3, 1, 1], **MASTS)
    assert (path.land_km, path.inland_km, path.sea_fraction) == pytest.approx((2.5, 1.5, 3 / 7))
    assert (path.tx_coast_km, path.rx_coast_km) == (2.5, 1.5)


@pytest.mark.parametrize(
    ("lat", "zone", "month", "annual"),
    [
        (45, 2, 1, 10 ** ((np.log10(1.1) / 2 - 0.444) / 0.816)),
        (-90, 3, 10, 10 / 12),  # the floor of a twelfth
        (0, 3, 1, 10 ** ((np.log10(2.1) / 2 - 0.63) / 0.894)),
    ],
)
def test_worst_month_by_equation_1(lat, zone, month, annual):
    path = analyse_profile(np.arange(80.0), 0, zone=zone, **MASTS)
    found = basic_loss(path, 2, month, centre_lat=lat, n0=325, worst_month=True)
    assert found.annual_percent == pytest.approx(annual)
    assert found.loss_db == pytest.approx(
        basic_loss(path, 2, annual, centre_lat=lat, n0=325).loss_db
    )


def test_the_longest_and_roughest_paths_stay_finite():
    km = np.linspace(0, 10_000, 2001)
    path = analyse_profile(km, 8000.0 * (np.arange(2001) % 2), **MASTS)
    assert np.isfinite(basic_loss(path, [[0.1], [50]], [0.001, 50], **CLIMATE).loss_db).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"frequency_ghz": 51}, "from 0.1 to 50"),
        ({"time_percent": 60}, "from 0.001 to 50"),
        ({"time_percent": 0.002, "worst_month": True}, "of the worst month"),
        ({"polarisation": "circular"}, "horizontal or vertical"),
    ],
)
def test_values_outside_the_method_are_refused(changes, message):
    path = analyse_profile([0, 1, 2], 0, **MASTS)
    with pytest.raises(InputError, match=message):
        basic_loss(path, **{"frequency_ghz": 2, "time_percent": 1} | CLIMATE | changes)


@pytest.mark.parametrize(
    ("km", "height", "message"),
    [
        ([0, 1], 0, "three points"),
        ([0, 1, 1, 2], 0, "rise"),
        ([0, 1, 2], [0, np.nan, 0], "height_m is nan"),
        ([0, 1, 2], [0, 0], "one value for every"),
    ],
)
def test_bad_profiles_are_refused(km, height, message):
    with pytest.raises(InputError, match=message):
        analyse_profile(km, height, **MASTS)


def test_the_published_figures_that_need_no_sample_files():
    found = [figure for group in figures().values() for figure in group]
    assert len(found) == 13
    assert [figure for figure in found if figure.missed] == []
