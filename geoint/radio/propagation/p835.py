"""The mean annual global reference atmosphere of ITU-R P.835-6."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked

TOP_KM = 100.0
"""Where the reference atmosphere ends."""
SEA_LEVEL_VAPOUR_G_M3 = 7.5

# Each layer's base: geopotential height in km, temperature in K, its gradient, pressure in hPa.
_LAYERS = np.array(
    [
        (0.0, 288.15, -6.5, 1013.25),
        (11.0, 216.65, 0.0, 226.3226),
        (20.0, 216.65, 1.0, 54.74980),
        (32.0, 228.65, 2.8, 8.680422),
        (47.0, 270.65, 0.0, 1.109106),
        (51.0, 270.65, -2.8, 0.6694167),
        (71.0, 214.65, -2.0, 0.03956649),
    ]
)
_LOG_PRESSURE_ABOVE_86_KM = (1.340543e-6, -4.789660e-4, 6.424731e-2, -4.011801, 95.571899)
_VAPOUR_CONSTANT = 216.7


@dataclass(frozen=True)
class Air:
    """The state of the air at one or more places.

    Attributes
    ----------
    temperature_k : ndarray
        Temperature in K.
    dry_pressure_hpa : ndarray
        Pressure of the dry air in hPa: the total pressure less that of the water vapour.
    vapour_g_m3 : ndarray
        Water vapour density in g/m³.
    """

    temperature_k: Floats
    dry_pressure_hpa: Floats
    vapour_g_m3: Floats

    @property
    def vapour_pressure_hpa(self) -> Floats:
        """Partial pressure of the water vapour in hPa."""
        return self.vapour_g_m3 * self.temperature_k / _VAPOUR_CONSTANT

    @property
    def refractive_index(self) -> Floats:
        """Radio refractive index, by ITU-R P.453."""
        t, e = self.temperature_k, self.vapour_pressure_hpa
        return 1 + 1e-6 * (77.6 * self.dry_pressure_hpa / t + 72 * e / t + 3.75e5 * e / t**2)


def reference_atmosphere(
    height_km: ArrayLike, *, vapour_g_m3: float = SEA_LEVEL_VAPOUR_G_M3
) -> Air:
    """The mean annual global atmosphere of ITU-R P.835-6, Annex 1 §1 (second-hand).

    Parameters
    ----------
    height_km : array_like
        Height above sea level in km, from 0 to 100.
    vapour_g_m3 : float
        Water vapour density at sea level in g/m³. It falls with a scale height of 2 km, until the
        mixing ratio is 2e-6.

    Returns
    -------
    Air
        Temperature, pressure and water vapour at each height.

    Examples
    --------
    >>> round(float(reference_atmosphere(15.0).temperature_k), 2)
    216.65
    """
    h = checked("height_km", height_km, 0, TOP_KM)
    geopotential = 6356.766 * h / (6356.766 + h)
    layer = np.searchsorted(_LAYERS[1:, 0], geopotential)
    base, base_k, gradient, base_hpa = (column[layer] for column in _LAYERS.T)
    temperature = base_k + gradient * (geopotential - base)
    pressure = base_hpa * np.where(
        gradient == 0,
        np.exp(-34.1632 * (geopotential - base) / base_k),
        (base_k / temperature) ** (34.1632 / np.where(gradient == 0, 1, gradient)),
    )
    ellipse = np.sqrt(1 - (np.maximum(h - 91, 0) / 19.9429) ** 2)
    high_k = np.where(h <= 91, 186.8673, 263.1905 - 76.3232 * ellipse)
    temperature = np.where(h < 86, temperature, high_k)
    pressure = np.where(h < 86, pressure, np.exp(np.polyval(_LOG_PRESSURE_ABOVE_86_KM, h)))
    density = checked("vapour_g_m3", vapour_g_m3, 0, 40) * np.exp(-h / 2)
    vapour_hpa = np.maximum(density * temperature / _VAPOUR_CONSTANT, 2e-6 * pressure)
    return Air(temperature, pressure - vapour_hpa, vapour_hpa * _VAPOUR_CONSTANT / temperature)
