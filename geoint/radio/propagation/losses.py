"""Path losses and thermal noise."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked, positive
from geoint.earth.ellipsoid import checked_latitude
from geoint.radio.decibels import to_db

BOLTZMANN_J_K, SPEED_OF_LIGHT_M_S = 1.380649e-23, 299_792_458.0  # exact, by the SI's definitions
FIT_LOWEST_PLATFORM_KM = 15.0
"""The gas fits count all the atmosphere. Below this, much of it is above the platform."""
GAS_FIT_CEILING_KM = 3.0
"""The gas fits were made for stations up to this height. Above it they are extrapolated, since
clamping the height would overstate the loss; a study tells its user so."""


def spreading_loss_db(range_km: ArrayLike) -> Floats:
    """10 log(4 pi s^2), s in metres: e.i.r.p. less this is power flux-density."""
    return to_db(4 * np.pi * (1000 * positive("range_km", range_km)) ** 2)


def isotropic_area_db(frequency_ghz: ArrayLike) -> Floats:
    """Effective area of an isotropic antenna in dB(m^2): flux-density plus this is power."""
    wavelength_m = SPEED_OF_LIGHT_M_S / (1e9 * positive("frequency_ghz", frequency_ghz))
    return to_db(wavelength_m**2 / (4 * np.pi))


def free_space_loss_db(range_km: ArrayLike, frequency_ghz: ArrayLike) -> Floats:
    """Free-space loss between isotropic antennas, by ITU-R F.1509-4 eq. (2): 92.448 + 20 log(f d).

    Parameters
    ----------
    range_km : array_like
        The distance d, in km.
    frequency_ghz : array_like
        The frequency, in GHz.

    Returns
    -------
    array
        The loss, in dB.

    Examples
    --------
    >>> round(float(free_space_loss_db(36_000, 27.5)), 1)
    212.4
    """
    return spreading_loss_db(range_km) - isotropic_area_db(frequency_ghz)


def noise_dbw(temperature_k: ArrayLike, bandwidth_mhz: ArrayLike = 1.0) -> Floats:
    """Thermal noise power, kTB.

    Parameters
    ----------
    temperature_k : array_like
        The noise temperature, in kelvin.
    bandwidth_mhz : array_like
        The bandwidth, in MHz.

    Returns
    -------
    array
        The power, in dBW.
    """
    bandwidth_hz = 1e6 * positive("bandwidth_mhz", bandwidth_mhz)
    return to_db(BOLTZMANN_J_K * positive("temperature_k", temperature_k) * bandwidth_hz)


class _GasFit(NamedTuple):
    """Least gas loss: a0 / (p0(t) + h p1(t) + h^2 p2(t)), with polynomials in the elevation t."""

    a0: float
    p0: tuple[float, ...]
    p1: tuple[float, ...]
    p2: tuple[float, ...]

    def loss_db(self, elevation_deg: ArrayLike, height_km: ArrayLike) -> Floats:
        t = np.maximum(checked("elevation_deg", elevation_deg, -90, 90), 0.0)
        h = np.maximum(checked("height_km", height_km), 0.0)
        p0, p1, p2 = (np.polyval(p[::-1], t) for p in (self.p0, self.p1, self.p2))
        return self.a0 / (p0 + h * p1 + h**2 * p2)


# F.1509-4 eqs. 8a to 8c. Eq. 8b prints "1409 h²" (0.1490 is second-hand), and eq. 8c has lost the
# square on its last h.
_GAS_27_GHZ = (
    _GasFit(22.73, (1, 0.9463, 0.03455), (0.3232, 0.4519), (0.2486, 0.1317)),
    _GasFit(11.96, (1, 0.8121, 0.03055), (0.2619, 0.4728), (0.1490,)),
    _GasFit(8.77, (1, 0.8259), (0.2163, 0.3037), (0.1067,)),
)
# F.1819 eq. 2, whose bracket is misprinted as closing before the h terms.
_GAS_47_GHZ = _GasFit(
    46.70, (1, 0.6872, 0.03637, -0.001105, 0.8087e-5), (0.2472, 0.1819), (0.04858, 0.03221)
)


def gas_loss_27ghz_db(elevation_deg: ArrayLike, height_km: ArrayLike, *, lat: ArrayLike) -> Floats:
    """Least gas loss on an Earth-space path at 27.5 GHz, by ITU-R F.1509-4 eq. (8).

    Parameters
    ----------
    elevation_deg : array_like
        Apparent elevation, in degrees. A negative one counts as 0.
    height_km : array_like
        The station's height above sea level, in km. The fit is valid from 0 to 3 km.
    lat : array_like
        The station's latitude, in degrees. The fit changes at 22.5° and at 45°.

    Returns
    -------
    array
        The loss, in dB.
    """
    belt = np.abs(checked_latitude(lat))
    low, middle, high = (fit.loss_db(elevation_deg, height_km) for fit in _GAS_27_GHZ)
    return np.where(belt < 22.5, low, np.where(belt <= 45, middle, high))


def gas_loss_47ghz_db(elevation_deg: ArrayLike, height_km: ArrayLike) -> Floats:
    """Least gas loss on a slant path at 47.2 GHz, by ITU-R F.1819 eq. (2).

    This is the worst case, for high latitudes. The Recommendation uses it everywhere.

    Parameters
    ----------
    elevation_deg : array_like
        Elevation, in degrees. A negative one counts as 0.
    height_km : array_like
        The station's height above sea level, in km. The fit is valid from 0 to 3 km.

    Returns
    -------
    array
        The loss, in dB.
    """
    return _GAS_47_GHZ.loss_db(elevation_deg, height_km)
