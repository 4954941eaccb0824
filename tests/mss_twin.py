"""Eq. 1 of M.1143 in plain NumPy: every satellite at every step, and no tables."""

import numpy as np

from geoint.earth.ellipsoid import up_vector
from geoint.earth.look import angle_between_deg, local_direction, look_angles, unit_vector
from geoint.methods.m1143 import REFERENCE_STATIONS, Beam, Channel, Levels, MaskEmission, Receiver
from geoint.methods.m1143.fixes import Nodes, VisibilityFilter
from geoint.methods.m1143.sightings import satellite_axes
from geoint.radio.antennas import f1245_gain_dbi
from geoint.radio.decibels import from_db
from geoint.radio.propagation.losses import free_space_loss_db, spreading_loss_db

CHANNEL = Channel(2185)


def station(kind="digital", channel=CHANNEL, lat=40.0, **place):
    return Receiver(REFERENCE_STATIONS[kind], channel, lat=lat, **place)


def beam(off_nadir_deg=0, azimuth_deg=0, major_deg=30, minor_deg=30, **changes):
    values = {
        "peak_gain_dbi": 20,
        "eirp_dbw_mhz": Levels(0, 5, 10),
        "bandwidth_khz": Levels(5000, 5000, 5000),
    }
    return Beam(off_nadir_deg, azimuth_deg, major_deg, minor_deg, **values | changes)


def all_fixes(orbits, stretch):
    """Every satellite at every step, and its axes."""
    fixes = Nodes(orbits, stretch).fixes(stretch, VisibilityFilter.open(orbits))
    return fixes, satellite_axes(fixes)


def i_over_n(orbits, emission, receiver, stretch):
    """I/N at each step. Only the loads come from the product."""
    steps = stretch.first + np.arange(stretch.steps)
    states = orbits.states(stretch.seconds(steps))
    turn = np.exp(1j * np.radians(stretch.turned_deg(steps)))
    position, velocity = (_turned(v, turn) for v in (states[0], states.inertial_velocity_km_s))
    look = look_angles(
        position, lat=receiver.lat, lon=receiver.lon, height_km=receiver.height_m / 1000
    )
    gain_dbi, in_beam = _reception(receiver, look)
    if isinstance(emission, MaskEmission):
        level_db = emission.mask.limit_db(look.elevation_deg) + spreading_loss_db(look.range_km)
        widths = emission.channel.bandwidth_mhz / emission.channel.reference_mhz
        eirp_w = from_db(level_db - emission.averaging_db) * widths
    else:
        loaded_w = emission.eirp_w(*all_fixes(orbits, stretch)).reshape(-1, *in_beam.shape)
        eirp_w = 0
        for each, boresight_w in zip(emission.payload.beams, loaded_w, strict=True):
            x = _half_widths(each, position, velocity, receiver.frame[0] - position)
            advantage_db = receiver.polarisation_db * (in_beam & (x <= 1) & each.circular)
            eirp_w += boresight_w * from_db(each.discrimination_db(x) - advantage_db)
    loss_db = free_space_loss_db(look.range_km, receiver.channel.frequency_mhz / 1000)
    loss_db += receiver.equipment.feeder_loss_db + receiver.noise_dbw
    return (
        eirp_w * from_db(gain_dbi - loss_db) * (look.elevation_deg >= receiver.horizon_deg)
    ).sum(0)


def shell_fdp_percent(orbits, receiver, mask):
    """The long run in closed form: a satellite is uniform in longitude and in its orbit's phase."""
    phase, lon = np.radians(np.arange(-89.95, 90, 0.1))[:, None], np.arange(-179.9, 180, 0.2)
    lon = lon + 0.2 * (0.618034 * np.arange(len(phase))[:, None] % 1)  # no edge lies along the grid
    lat = np.degrees(np.arcsin(np.sin(np.radians(orbits.inclination_deg[0])) * np.sin(phase)))
    position = orbits.semi_major_axis_km[0] * up_vector(lat=lat, lon=lon)
    azimuth, elevation, _ = look_angles(
        position, lat=receiver.lat, lon=0, height_km=receiver.height_m / 1000
    )
    seen = elevation > receiver.horizon_deg
    azimuth, elevation = azimuth[seen], elevation[seen]
    off = angle_between_deg(
        local_direction(receiver.azimuth_deg, receiver.elevation_deg),
        local_direction(azimuth, elevation),
    )
    flux = from_db(mask.limit_db(elevation) + f1245_gain_dbi(off, peak_gain_dbi=33))
    return 100 * len(orbits) * receiver.sensitivity * flux.sum() / lon.size


def _turned(vectors, turn):
    level = (vectors[..., 0] + 1j * vectors[..., 1]) * turn
    return np.stack([level.real, level.imag, vectors[..., 2]], axis=-1)


def _reception(receiver, look):
    antenna = receiver.equipment.antenna
    if antenna.is_round:
        pointing = local_direction(receiver.azimuth_deg, receiver.elevation_deg)
        off = angle_between_deg(pointing, local_direction(look.azimuth_deg, look.elevation_deg))
    else:
        sideways = (look.azimuth_deg - receiver.azimuth_deg + 180) % 360 - 180
        squeeze = antenna.beamwidth_deg / antenna.sector_deg * (antenna.pattern == "sector")
        off = np.hypot(look.elevation_deg - receiver.elevation_deg, sideways * squeeze)
    return antenna.gain_dbi(np.minimum(off, 180)), off < antenna.beamwidth_deg / 2


def _half_widths(beam, position, velocity, path):
    down = -unit_vector(position)
    right = unit_vector(np.cross(down, velocity))
    seen = np.stack([np.vecdot(path, axis) for axis in (np.cross(right, down), right, down)], -1)
    boresight, major, minor = beam.axes
    plane = np.arctan2(seen @ minor, seen @ major)
    width = 1 / np.hypot(np.cos(plane) / beam.major_deg, np.sin(plane) / beam.minor_deg)
    return 2 * angle_between_deg(boresight, seen) / width
