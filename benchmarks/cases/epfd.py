"""One trial of S.1586 under 10 000 satellites: 2334 cells for 2000 s, on a 70 m dish at 151 MHz."""

import warnings
from dataclasses import replace

import numpy as np
from harness import Case, Job, Peer
from sgp4.exporter import export_tle

from geoint import earth, radio
from geoint.earth.orbits.element_sets import epoch_moment
from geoint.methods.s1586 import Emission, Simulation, Telescope, data_loss

LAT, DIAMETER_M, FREQUENCY_GHZ = 50.0, 70.0, 0.151525
EPOCH_DAYS, SGP4_ORIGIN_MJD = 27_500.0, 33_281.0
PEER_STEP_S = 1.0  # the usual step of such scripts; this wide beam needs no shorter one


def as_pycraf_has_it(dish: radio.Pattern) -> radio.Pattern:
    """On so small a dish, RA.1631's main lobe reaches past the start of its side lobes. geoint
    keeps the main lobe there and pycraf cuts it off, so both sides are given pycraf's reading."""
    side_lobes_deg = 15.85 * (DIAMETER_M * FREQUENCY_GHZ / 0.299792458) ** -0.6

    def gain_dbi(angle_deg: np.ndarray) -> np.ndarray:
        cut = (angle_deg >= side_lobes_deg) & (angle_deg < 10)
        side_lobe_dbi = 29 - 25 * np.log10(np.maximum(angle_deg, side_lobes_deg))
        return np.where(cut, side_lobe_dbi, dish.gain_dbi(angle_deg))

    return radio.antenna_pattern(gain_dbi)


def simulation() -> Simulation:
    plane, place = np.divmod(np.arange(10_000), 100)
    same = np.ones(10_000)
    orbits = earth.ElementSets(
        names=tuple(map(str, range(10_000))),
        numbers=np.arange(1, 10_001),
        epoch_days=EPOCH_DAYS * same,
        inclination_deg=53 * same,
        node_deg=3.6 * plane,
        eccentricity=0.0001 * same,
        perigee_deg=0 * same,
        mean_anomaly_deg=(3.6 * place + 1.3 * plane) % 360,
        revolutions_per_day=15.05 * same,
        bstar=0 * same,
        start=epoch_moment(EPOCH_DAYS),
    )
    dish = radio.antenna_pattern("ra1631", diameter_m=DIAMETER_M, frequency_ghz=FREQUENCY_GHZ)
    telescope = Telescope(as_pycraf_has_it(dish), lat=LAT, lon=0.0)
    return Simulation(telescope, [(orbits, Emission(0))], days=0.5)


def ours() -> Job:
    case = simulation()
    return lambda: case.trials([0]).levels_dbw_m2[0, 0]


def cysgp4_and_pycraf() -> Job:
    """cysgp4 places the satellites, and pycraf gives the angles, the gains and the pfd."""
    with warnings.catch_warnings(action="ignore"):
        import cysgp4
        from astropy import units as u
        from pycraf import antenna, conversions, geometry

    case = simulation()
    _, (azimuth,), (elevation,), ((start_s,),) = replace(case, integration_s=1).trials([0])
    records = case.constellations[0][0]._records()
    for record in records:
        record.classification, record.intldesg = "U", "25001A"
    tles = np.array([cysgp4.PyTle("", *export_tle(record)) for record in records])
    used, observer = elevation >= 5, cysgp4.PyObserver(0.0, LAT, 0.0)
    pointing = azimuth[used, None] * u.deg, elevation[used, None] * u.deg
    size = DIAMETER_M * u.m, 0.299792458 / FREQUENCY_GHZ * u.m
    lowest_deg = earth.refraction.lowest_visible_elevation_deg(0.0)

    def job() -> np.ndarray:
        total, times_s = (
            np.zeros(used.sum()),
            start_s + np.arange(PEER_STEP_S / 2, 2000, PEER_STEP_S),
        )
        for part in np.array_split(times_s, 500):
            mjd = SGP4_ORIGIN_MJD + EPOCH_DAYS + part[:, None] / 86_400
            topo = cysgp4.propagate_many(
                mjd, tles, observer, do_eci_pos=False, do_eci_vel=False, do_geo=False
            )["topo"]
            to_azimuth, to_elevation, range_km, _ = topo[topo[..., 1] >= lowest_deg].T
            angle = geometry.true_angular_distance(
                *pointing, to_azimuth * u.deg, to_elevation * u.deg
            )
            gain = antenna.ras_pattern(angle, *size).to_value(conversions.dimless)
            total += (
                gain
                @ conversions.powerflux_from_ptx(
                    1 * u.W, range_km * u.km, 0 * conversions.dBi
                ).value
            )
        levels = np.full(len(used), np.nan)
        levels[used] = radio.to_db(total / len(times_s))
        return levels

    return job


def margin_difference(ours: np.ndarray, theirs: np.ndarray) -> float:
    """In the level that 2 % of the cells exceed, which sets the margin."""
    return abs(data_loss([ours] * 2, 0).margin_db - data_loss([theirs] * 2, 0).margin_db)


CASES = [
    Case(
        "epfd, one trial under 10 000 satellites, SGP4 on both sides",
        ours,
        {"cysgp4 and pycraf": Peer(cysgp4_and_pycraf)},
        tolerance=0.05,
        difference=margin_difference,
        command="geoint ras epfd --constellation benchmarks/cases/ten_thousand.toml "
        "--site Effelsberg --frequency-mhz 10650 --diameter-m 100 --eirp-dbw -60",
    )
]
