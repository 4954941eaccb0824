"""A published limit for unintended radiation, found by S.1586's method with pycraf."""

from geoint.earth.orbits import KeplerOrbits
from geoint.methods.s1586 import Emission, Simulation, Telescope, data_loss, eirp_from_field_dbw
from geoint.radio.antennas import antenna_pattern
from geoint.validation.figure import Figure

_TRIALS = 30  # enough for a 95 % interval of about 0.07 dB


def figures() -> list[Figure]:
    """The cross-check in the public code behind arXiv:2608.11659: 7500 satellites at 750 km over a
    70 m dish at 50° N, against -194 dB(W/m²) in 2.95 MHz at 151.525 MHz."""
    orbits = KeplerOrbits.walker(
        altitude_km=750, inclination_deg=55, planes=75, satellites_per_plane=100
    )
    dish = antenna_pattern("ra1631", diameter_m=70, frequency_ghz=0.151525)
    telescope = Telescope(dish, lat=50, lon=0, min_elevation_deg=5, min_declination_deg=-30)
    emission = Emission(float(eirp_from_field_dbw(0, bandwidth_mhz=2.95)))
    (levels,) = Simulation(telescope, [(orbits, emission)]).trials(range(_TRIALS)).levels_dbw_m2
    name = "Highest field strength of each of 7500 satellites, dB(µV/m) at 10 m in 120 kHz"
    return [Figure("(arXiv:2608.11659)", name, 4.3, data_loss(levels, -194).margin_db, 0.2)]
