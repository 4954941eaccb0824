"""M.1143's sum at a station at 40° N, with beams and random loads. Answers are mean I/N in dB."""

import warnings
from datetime import UTC, datetime
from functools import partial

import numpy as np
from harness import Case, Job, Peer
from sgp4.exporter import export_tle

from geoint.core.arrays import Floats, Ints
from geoint.earth.ellipsoid import EARTH_RATE_RAD_S, GRAVITATIONAL_PARAMETER_KM3_S2
from geoint.earth.orbits import ElementSets, Orbits
from geoint.earth.orbits.element_sets import SGP4_ORIGIN
from geoint.methods import m1143
from geoint.methods.m1143.constellation import touching
from geoint.methods.m1143.simulation import Job as Simulation
from geoint.methods.m1143.watches import AzimuthRecorder, Recorder
from geoint.radio.antennas import f1245_gain_dbi
from geoint.radio.decibels import from_db, to_db
from geoint.radio.satellite_beam import s672_gain_dbi

AZIMUTHS = 720
START = datetime(2025, 1, 1, tzinfo=UTC)
MJD_OF_START = 60_676


class Setting:
    """A preset over the digital reference station, for a span of days."""

    def __init__(self, name: str, days: float, azimuth_deg: float = 0.0) -> None:
        system = m1143.preset(name)
        channel, self.orbits = m1143.Channel(system.frequency_mhz), system.orbits
        self.payload = system.payload
        if system.touches_mask:
            self.payload = touching(
                self.payload, self.orbits, m1143.threshold_mask(channel), channel
            )
        equipment = m1143.REFERENCE_STATIONS["digital"]
        self.receiver = m1143.Receiver(equipment, channel, lat=40.0, azimuth_deg=azimuth_deg)
        self.emission = m1143.BeamEmission(self.payload, channel)
        self.step_s = m1143.time_step_s(self.orbits, equipment.antenna.beamwidth_deg)
        self.schedule = m1143.plan(self.orbits, self.step_s, days=days)
        self.steps = self.schedule.steps

    def job(self, orbits: Orbits, watch: Recorder) -> Job:
        runner = m1143.Runner(self.schedule)
        return lambda: to_db(runner.fixed("", Simulation(orbits, watch)).total.means.ravel())

    def eirp_w(
        self, step: Ints, satellite: Ints, path: Floats, position: Floats, velocity: Floats
    ) -> tuple[np.ndarray, np.ndarray]:
        """NumPy: e.i.r.p. toward the station, without and with the polarisation advantage. `path`
        is the unit vector from the station, on the same axes as the satellite's state."""
        down = -position / np.linalg.norm(position, axis=1, keepdims=True)
        right = np.cross(down, velocity)
        right /= np.linalg.norm(right, axis=1, keepdims=True)
        seen = -np.column_stack([np.vecdot(path, a) for a in (np.cross(right, down), right, down)])
        beams = self.payload.beams
        axes = np.array([beam.axes for beam in beams])
        major, minor, peak = np.array(
            [(b.major_deg, b.minor_deg, b.peak_gain_dbi) for b in beams]
        ).T
        angle, width = np.degrees(np.arccos(np.minimum(seen @ axes[:, 0].T, 1))), major
        if (major != minor).any():
            u, v = (seen @ axes[:, 1].T) ** 2, (seen @ axes[:, 2].T) ** 2
            width = np.sqrt((u + v) / (u / major**2 + v / minor**2))
        gain = from_db(s672_gain_dbi(angle, peak_gain_dbi=peak, beamwidth_deg=width) - peak)
        _, mean, most = np.array([beam.in_band_w(self.receiver.channel) for beam in beams]).T
        eirp = gain * (mean + (most - mean) * uniform(step, satellite, len(beams)))
        total, main = eirp.sum(axis=1), (eirp * (angle <= width / 2)).sum(axis=1)
        return total, total - main * (1 - from_db(-self.receiver.polarisation_db))


def uniform(step: np.ndarray, satellite: np.ndarray, beams: int) -> np.ndarray:
    """geoint's random loads for seed 0, so that the answers can be compared closely."""
    z = np.zeros(1, np.uint64)
    for value in (0, 0, step[:, None], satellite[:, None], np.arange(beams)):
        z = z + (np.atleast_1d(value).astype(np.uint64) + 1) * 0x9E3779B97F4A7C15
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB
        z ^= z >> 31
    return (z >> 41) / 2**23


def leo_d() -> Job:
    case = Setting("leo-d", 30)
    return case.job(case.orbits, AzimuthRecorder([case.receiver], [case.emission], AZIMUTHS))


def leo_d_numpy() -> Job:
    """Velocities and beams only for satellites in sight, and F.1245 only inside its 48°."""
    case = Setting("leo-d", 30)
    orbits, (station, *local) = case.orbits, case.receiver.frame
    azimuth = np.radians(np.arange(AZIMUTHS) * 360 / AZIMUTHS)
    aims = np.outer(local[0], np.sin(azimuth)) + np.outer(local[1], np.cos(azimuth))
    tilt, radius = np.radians(orbits.inclination_deg[0]), orbits.semi_major_axis_km[0]
    far = from_db(f1245_gain_dbi(90, peak_gain_dbi=33))
    half_width_deg = case.receiver.equipment.antenna.beamwidth_deg / 2

    def unit(past_node: np.ndarray, node: np.ndarray) -> np.ndarray:
        along, across, cos, sin = np.cos(past_node), np.sin(past_node), np.cos(node), np.sin(node)
        flat = across * np.cos(tilt)
        return np.stack(
            [along * cos - flat * sin, along * sin + flat * cos, across * np.sin(tilt)], -1
        )

    def job() -> np.ndarray:
        total = np.zeros(AZIMUTHS)
        for first in range(0, case.steps, 250):
            seconds = np.arange(first, min(first + 250, case.steps))[:, None] * case.step_s
            phase = np.radians(orbits.mean_anomaly_deg + 360 * seconds / orbits.period_s)
            node = np.radians(orbits.node_lon_deg + orbits.node_rate_deg_s * seconds)
            node -= EARTH_RATE_RAD_S * seconds
            position = radius * unit(phase, node)
            at = np.nonzero((position - station) @ local[2] >= 0)
            path = position[at] - station
            range_km = np.linalg.norm(path, axis=1)
            path /= range_km[:, None]
            heading = unit(phase[at] + np.pi / 2, node[at])
            eirp = case.eirp_w(first + at[0], at[1], path, position[at], heading)
            flux, reduced = np.array(eirp) / (4e6 * np.pi * range_km**2)
            cosine = path @ aims
            row, column = np.nonzero(cosine > np.cos(np.radians(48)))
            angle = np.degrees(np.arccos(np.minimum(cosine[row, column], 1)))
            gain = from_db(f1245_gain_dbi(angle, peak_gain_dbi=33))
            near = (
                gain * np.where(angle < half_width_deg, reduced[row], flux[row]) - far * flux[row]
            )
            total += np.bincount(column, near, AZIMUTHS) + far * flux.sum()
        return to_db(total * case.receiver.sensitivity / case.steps)

    return job


def d2d_setting() -> Setting:
    return Setting("d2d", 1, azimuth_deg=90.0)


def d2d_elements() -> ElementSets:
    """The preset as SGP4 elements, to the digits that a TLE holds."""
    ideal = m1143.preset("d2d").orbits
    motion = np.sqrt(GRAVITATIONAL_PARAMETER_KM3_S2 / ideal.semi_major_axis_km**3) * 43_200 / np.pi
    zero, epoch = np.zeros(len(ideal)), float((START - SGP4_ORIGIN).days)
    angles = (
        ideal.inclination_deg,
        ideal.node_lon_deg.round(4),
        zero,
        ideal.mean_anomaly_deg % 360,
    )
    numbers = np.arange(1, len(ideal) + 1)
    return ElementSets(
        ideal.names, numbers, zero + epoch, motion.round(8), zero, *angles, zero, START
    )


def d2d(sgp4: bool) -> Job:
    case = d2d_setting()
    return case.job(
        d2d_elements() if sgp4 else case.orbits, Recorder([case.receiver], [case.emission])
    )


def d2d_cysgp4() -> Job:
    """cysgp4 places and looks, pycraf gives the angle and the loss, NumPy the two patterns."""
    with warnings.catch_warnings(action="ignore"):
        import cysgp4
        from astropy import units
        from pycraf import conversions, geometry

    case, records = d2d_setting(), d2d_elements()._records()
    for record in records:
        record.classification, record.intldesg = "U", "25001A"
    tles = np.array([cysgp4.PyTle("", *export_tle(record)) for record in records])
    receiver, degree = case.receiver, units.deg
    observer = cysgp4.PyObserver(receiver.lon, receiver.lat, 0.0)

    def job() -> np.ndarray:
        total = 0.0
        for first in range(0, case.steps, 200):
            mjd = (
                MJD_OF_START + np.arange(first, min(first + 200, case.steps)) * case.step_s / 86_400
            )
            out = cysgp4.propagate_many(mjd[:, None], tles, observer, do_geo=False, do_obs_pos=True)
            at = np.nonzero(out["topo"][..., 1] >= 0)
            azimuth, elevation, range_km, _ = out["topo"][at].T
            position = out["eci_pos"][at]
            path = (position - out["obs_pos"][at]) / range_km[:, None]
            path /= np.linalg.norm(path, axis=1, keepdims=True)
            eirp, reduced = case.eirp_w(first + at[0], at[1], path, position, out["eci_vel"][at])
            angle = geometry.true_angular_distance(
                azimuth * degree, elevation * degree, receiver.azimuth_deg * degree, 0 * degree
            ).value
            frequency = receiver.channel.frequency_mhz * units.MHz
            path_db = conversions.free_space_loss(range_km * units.km, frequency).value
            inside = angle < receiver.equipment.antenna.beamwidth_deg / 2
            gain = from_db(f1245_gain_dbi(angle, peak_gain_dbi=33) + path_db)
            total += gain @ np.where(inside, reduced, eirp)
        loss_db = receiver.equipment.feeder_loss_db + receiver.noise_dbw
        return to_db([total / case.steps]) - loss_db

    return job


def pairs(name: str, days: float, azimuths: int) -> float:
    case = Setting(name, days)
    return len(case.orbits) * case.steps * azimuths


CASES = [
    Case(
        "M.1143, leo-d with beams, 30 days, 720 azimuths",
        leo_d,
        {"NumPy": Peer(leo_d_numpy)},
        pairs=partial(pairs, "leo-d", 30, AZIMUTHS),
        command="geoint mss fdp --constellation leo-d --lat 40 --days 30",
    ),
    Case(
        "M.1143, 3360 satellites, one day, one station: ideal orbits",
        partial(d2d, sgp4=False),
        # The two orbit models put the satellites in different places, so only the mean agrees.
        {"cysgp4 and pycraf": Peer(d2d_cysgp4, tolerance=0.15)},
        pairs=partial(pairs, "d2d", 1, 1),
        command="geoint mss fdp --constellation d2d --lat 40 --azimuth-deg 90 --days 1",
    ),
    Case(
        "M.1143, 3360 satellites, one day, one station: SGP4",
        partial(d2d, sgp4=True),
        {"cysgp4 and pycraf": Peer(d2d_cysgp4)},
        pairs=partial(pairs, "d2d", 1, 1),
    ),
]
