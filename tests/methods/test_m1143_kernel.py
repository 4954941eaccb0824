"""Eq. 1: against closed forms, and against a plain NumPy twin."""

import pickle
from dataclasses import replace

import mss_twin
import numpy as np
import pytest
from mss_twin import CHANNEL, beam, station

from geoint.core.errors import InputError
from geoint.earth.look import look_angles
from geoint.earth.orbits import KeplerOrbits
from geoint.files.orbits import read_element_sets
from geoint.methods import m1143
from geoint.methods.m1143 import BeamEmission, Channel, Levels, MaskEmission, Payload, simulation
from geoint.methods.m1143.fixes import Nodes, VisibilityFilter
from geoint.methods.m1143.simulation import Job
from geoint.methods.m1143.timing import TimeSteps
from geoint.methods.m1143.traffic import RandomTraffic
from geoint.methods.m1143.watches import AzimuthRecorder, LevelRecorder, Recorder
from geoint.radio.antennas import GainTable
from geoint.radio.decibels import from_db, to_db

LEO_D = m1143.preset("leo-d")
MOLNIYA = KeplerOrbits.elliptical(
    perigee_altitude_km=600,
    apogee_altitude_km=39_750,
    inclination_deg=63.4,
    perigee_deg=[0, 90, 270],
)
POLAR = KeplerOrbits.walker(altitude_km=350, inclination_deg=88, planes=6, satellites_per_plane=11)
STRETCH = TimeSteps(1e6, 8.7, 123, 1500, 40.0, 1e-3, 3)
ODD_PAYLOAD = Payload(
    (
        beam(),
        beam(45, 80, 40, 12, orientation_deg=35, side_lobe_db=-30, peak_gain_dbi=40),
        beam(50, 200, 30, 20, pattern="parabolic", circular=False),
        beam(55, 300, 20, 10, pattern=GainTable(np.array([0, 10, 60]), np.array([0, -3, -30]))),
    ),
    max_power_w=1.0,
)
EMISSIONS = {
    "mask": MaskEmission(m1143.threshold_mask(CHANNEL), CHANNEL, 2.0),
    "leo-d": BeamEmission(LEO_D.payload, CHANNEL),
    "odd": BeamEmission(ODD_PAYLOAD, CHANNEL, averaging_db=3),
}


def series(orbits, emission, receiver, stretch=STRETCH):
    fixes = Nodes(orbits, stretch).fixes(stretch, VisibilityFilter.around([receiver], orbits))
    return Recorder([receiver], [emission]).i_over_n(fixes)[0]


@pytest.mark.slow
@pytest.mark.parametrize("emission", EMISSIONS)
@pytest.mark.parametrize("kind", m1143.REFERENCE_STATIONS)
def test_each_step_against_the_numpy_twin(kind, emission):
    """A satellite within half a bin of a step in a pattern may fall on its other side."""
    receiver = station(
        kind, lon=-30, height_m=900, azimuth_deg=55, elevation_deg=1.5, horizon_deg=-1
    )
    ours = series(LEO_D.orbits, EMISSIONS[emission], receiver)
    twin = mss_twin.i_over_n(LEO_D.orbits, EMISSIONS[emission], receiver, STRETCH)
    assert np.quantile(np.abs(to_db(ours / twin)), 0.995) < 0.02
    assert abs(to_db(ours.mean() / twin.mean())) < 0.005


@pytest.mark.parametrize("kind", m1143.REFERENCE_STATIONS)
@pytest.mark.parametrize("elevation_deg", [-2, 30, 90])
def test_all_azimuths_at_once_equal_each_on_its_own(kind, elevation_deg):
    receiver, emission = (
        station(kind, azimuth_deg=-7, elevation_deg=elevation_deg),
        EMISSIONS["odd"],
    )
    sums = Job(LEO_D.orbits, AzimuthRecorder([receiver], [emission], 360)).tally(STRETCH).sums[0]
    for turn in (0, 6, 7, 61, 187, 359):
        turned = replace(receiver, azimuth_deg=turn - 7)
        assert sums[turn] == pytest.approx(series(LEO_D.orbits, emission, turned).sum(), rel=2e-4)


@pytest.mark.parametrize("kind", ["leo", "molniya", "sgp4"])
def test_positions_between_nodes_are_within_30_m_of_the_orbit_model(kind, request):
    elements = read_element_sets(request.config.rootpath / "data/inputs/satellites.tle")
    orbits = {"leo": POLAR, "molniya": MOLNIYA, "sgp4": elements}[kind]
    stretch = TimeSteps(0.0, 7.0, 5, 7000)
    fixes, _ = mss_twin.all_fixes(orbits, stretch)
    true = orbits.states(stretch.seconds(5 + np.arange(7000))).position_km.reshape(-1, 3)
    assert np.linalg.norm(fixes.position_km.T - true, axis=1).max() < 0.03


@pytest.mark.parametrize("orbits", [POLAR, MOLNIYA], ids=["low", "elliptical"])
@pytest.mark.parametrize("lat", [-90, -63, 0, 40, 89])
@pytest.mark.parametrize(("horizon_deg", "height_m"), [(-5, 9000), (0, -430), (25, 0)])
def test_the_screen_drops_no_satellite_in_sight(orbits, lat, horizon_deg, height_m):
    stretch = TimeSteps(0.0, 11.0, 0, 4000)
    receivers = [
        station(lat=lat, lon=lon, horizon_deg=horizon_deg, height_m=height_m) for lon in (20, 28)
    ]
    position = orbits.states(stretch.seconds(np.arange(4000))).position_km
    seen = look_angles(position, lat=lat, lon=20, height_km=height_m / 1000)[1] >= horizon_deg
    for group in (receivers[:1], receivers):
        fixes = Nodes(orbits, stretch).fixes(stretch, VisibilityFilter.around(group, orbits))
        kept = np.zeros_like(seen)
        kept[fixes.satellite, fixes.step] = True
        assert not (seen & ~kept).any()
        assert not kept.all()


def overhead(payload, receiver):
    """I/N with one satellite 1000 km over a receiver on the equator that points straight up."""
    orbits = KeplerOrbits.circular(altitude_km=1000, inclination_deg=90)
    emission = BeamEmission(payload, receiver.channel, averaging_db=3)
    return to_db(series(orbits, emission, receiver, TimeSteps(0.0, 1.0, 0, 1))[0])


def test_eq_1_by_hand_with_a_satellite_overhead():
    """10 dBW - 3 averaging - 159.237 path + 33 - 2 feeder - 1.7 polarisation, over -139.975 dBW."""
    steady = beam(eirp_dbw_mhz=Levels(10, 10, 10))
    receiver = station(lat=0, elevation_deg=90)
    assert overhead(Payload((steady,)), receiver) == pytest.approx(17.038, abs=0.003)
    linear = replace(steady, circular=False)
    assert overhead(Payload((linear,)), receiver) == pytest.approx(18.738, abs=0.003)
    aside = replace(steady, off_nadir_deg=22.5)  # 1.5 half widths: -6.75 dB, and no advantage
    assert overhead(Payload((aside,)), receiver) == pytest.approx(11.988, abs=0.01)


def test_the_beam_frame_is_clockwise_from_the_direction_of_flight():
    """Flying north, east is on the right; and an ellipse at 0° lies along the radius."""
    east = station(lat=0, lon=5, azimuth_deg=270, elevation_deg=56)
    levels = [
        overhead(Payload((beam(28, azimuth, 10, 10),)), east) for azimuth in (0, 90, 180, 270)
    ]
    assert levels[1] > max(levels[0], levels[2], levels[3]) + 15
    radial, ring = (
        overhead(Payload((beam(18, 90, 40, 8, orientation_deg=o),)), east) for o in (0, 90)
    )
    assert radial > ring + 10


@pytest.mark.parametrize(
    ("changes", "channel", "share"),
    [
        ({}, Channel(2185, 10), 5),
        ({"frequency_mhz": 2187.75}, Channel(2185), 0.25),
        ({"frequency_mhz": 2190}, Channel(2185), 0),
        ({"bandwidth_khz": Levels(25, 25, 25)}, Channel(2185), 1),
        ({}, Channel.reference(2185, analogue=True), 0.004),
        ({"eirp_dbw_4khz": Levels(-20, -20, -10)}, Channel.reference(2185, analogue=True), 0.01),
    ],
)
def test_bandwidth_overlap_by_hand(changes, channel, share):
    assert beam(**changes).in_band_w(channel)[-1] == pytest.approx(10 * share)


@pytest.mark.parametrize(
    ("frequency_mhz", "analogue", "levels"),
    [
        (1520, True, [-146, -141, -136]),
        (2185, False, [-123, -118, -113]),
        (2491.75, False, [-126, -119.5, -113]),
        (2520, False, [-136, -130.5, -125]),
    ],
)
def test_thresholds_of_radio_regulations_appendix_5(frequency_mhz, analogue, levels):
    mask = m1143.threshold_mask(Channel.reference(frequency_mhz, analogue=analogue))
    assert mask.limit_db([3, 15, 60]) == pytest.approx(levels)


def test_a_frequency_with_no_threshold_is_refused():
    with pytest.raises(InputError, match="2300 MHz is outside"):
        m1143.threshold_mask(Channel(2300))
    with pytest.raises(InputError, match="no threshold in 4 kHz"):
        m1143.threshold_mask(Channel.reference(2520, analogue=True))


@pytest.mark.slow
def test_threads_and_chunk_size_do_not_change_the_result(monkeypatch):
    def run(seed=5):
        emissions = [BeamEmission(ODD_PAYLOAD, CHANNEL, RandomTraffic(seed))]
        watches = (
            AzimuthRecorder([station()], emissions, 360),
            LevelRecorder([station()], emissions, np.eye(1)),
        )
        return [next(Job(LEO_D.orbits, watch).run("", [STRETCH])) for watch in watches]

    monkeypatch.setenv("GEOINT_THREADS", "1")
    azimuths, levels = run()
    monkeypatch.setenv("GEOINT_THREADS", "5")
    assert (run()[0].sums == azimuths.sums).all()
    monkeypatch.setattr(simulation, "_WORK_PER_CHUNK", 977)
    monkeypatch.setattr(simulation, "_NUMBERS_PER_SLICE", 3001)
    again = run()
    assert again[0].sums == pytest.approx(azimuths.sums, rel=1e-12)
    assert (again[1].levels[0].counts == levels.levels[0].counts).all()
    assert (run(seed=6)[0].sums != azimuths.sums).all()


def test_a_chunk_gives_the_same_after_pickling_as_a_cluster_needs():
    def pickled(_label, work, count):
        return map(pickle.loads(pickle.dumps(work)), range(count))

    job = Job(LEO_D.orbits, AzimuthRecorder([station()], [EMISSIONS["odd"]], 360))
    assert (next(job.run("", [STRETCH], pickled)).sums == next(job.run("", [STRETCH])).sums).all()


def test_noise_is_ktb_with_the_noise_figure():
    assert from_db(station().noise_dbw) == pytest.approx(1.380649e-23 * 290 * 10**0.4 * 1e6)
