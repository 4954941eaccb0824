"""Specific attenuation by atmospheric gases, line by line: ITU-R P.676-13 Annex 1 §1."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.data.tables import read_table
from geoint.radio.propagation.p835 import SEA_LEVEL_VAPOUR_G_M3, Air

_BLOCK = 4096  # values to a pass, so that the values-by-lines arrays stay small


@dataclass(frozen=True)
class GasAttenuation:
    """Specific attenuation by gases.

    Attributes
    ----------
    dry_db_km : ndarray
        By oxygen and the dry continuum, in dB/km.
    wet_db_km : ndarray
        By water vapour, in dB/km.
    """

    dry_db_km: Floats
    wet_db_km: Floats

    @property
    def total_db_km(self) -> Floats:
        """The sum of both, in dB/km."""
        return self.dry_db_km + self.wet_db_km


def gas_attenuation(
    frequency_ghz: ArrayLike,
    *,
    dry_pressure_hpa: ArrayLike = 1013.25,
    temperature_k: ArrayLike = 288.15,
    vapour_g_m3: ArrayLike = SEA_LEVEL_VAPOUR_G_M3,
) -> GasAttenuation:
    """Specific attenuation by gases, by ITU-R P.676-13 Annex 1, eqs. (1) to (9).

    The formulas are second-hand, and reproduce the ITU's validation rows. Arguments broadcast.

    Parameters
    ----------
    frequency_ghz : array_like
        Frequency in GHz, from 0.01 to 1000. The ITU's validation rows start at 1 GHz.
    dry_pressure_hpa : array_like
        Pressure of the dry air in hPa, without that of the water vapour.
    temperature_k : array_like
        Temperature in K.
    vapour_g_m3 : array_like
        Water vapour density in g/m³.

    Returns
    -------
    GasAttenuation
        The dry and wet parts and their sum, in dB/km.

    Examples
    --------
    >>> round(float(gas_attenuation(60.0).total_db_km), 2)
    14.78
    """
    values = np.broadcast_arrays(
        checked("frequency_ghz", frequency_ghz, 0.01, 1000),
        checked("temperature_k", temperature_k, 100, 400),
        checked("dry_pressure_hpa", dry_pressure_hpa, 1e-6, 1200),
        checked("vapour_g_m3", vapour_g_m3, 0, 100),
    )
    columns = [value.reshape(-1, 1) for value in values]
    dry, wet = np.empty((2, values[0].size))
    for start in range(0, dry.size, _BLOCK):
        part = slice(start, start + _BLOCK)
        f, *state = (column[part] for column in columns)
        air = Air(*state)
        arguments = f, air.dry_pressure_hpa, air.vapour_pressure_hpa, 300 / air.temperature_k
        dry[part] = 0.182 * f[:, 0] * _dry_refractivity(*arguments)
        wet[part] = 0.182 * f[:, 0] * _wet_refractivity(*arguments)
    return GasAttenuation(dry.reshape(values[0].shape), wet.reshape(values[0].shape))


@cache
def _lines(gas: str) -> Floats:
    return read_table(f"p676_{gas}.csv").to_numpy(dtype=float).T


def _line_shape(f: Floats, centre: Floats, width: Floats, correction: Floats | float) -> Floats:
    below, above = ((width - correction * x) / (x**2 + width**2) for x in (centre - f, centre + f))
    return f / centre * (below + above)


def _dry_refractivity(f: Floats, p: Floats, e: Floats, theta: Floats) -> Floats:
    centre, a1, a2, a3, a4, a5, a6 = _lines("oxygen")
    strength = 1e-7 * a1 * p * theta**3 * np.exp(a2 * (1 - theta))
    width = 1e-4 * a3 * (p * theta ** (0.8 - a4) + 1.1 * e * theta)
    width = np.sqrt(width**2 + 2.25e-6)  # Zeeman splitting
    correction = 1e-4 * (a5 + a6 * theta) * (p + e) * theta**0.8
    debye_width = 5.6e-4 * (p + e) * theta**0.8
    debye = 6.14e-5 / (debye_width * (1 + (f / debye_width) ** 2))
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    continuum = f * p * theta**2 * (debye + nitrogen)
    return (strength * _line_shape(f, centre, width, correction)).sum(axis=1) + continuum[:, 0]


def _wet_refractivity(f: Floats, p: Floats, e: Floats, theta: Floats) -> Floats:
    centre, b1, b2, b3, b4, b5, b6 = _lines("water_vapour")
    strength = 0.1 * b1 * e * theta**3.5 * np.exp(b2 * (1 - theta))
    width = 1e-4 * b3 * (p * theta**b4 + b5 * e * theta**b6)
    width = 0.535 * width + np.sqrt(0.217 * width**2 + 2.1316e-12 * centre**2 / theta)  # Doppler
    return (strength * _line_shape(f, centre, width, 0.0)).sum(axis=1)
