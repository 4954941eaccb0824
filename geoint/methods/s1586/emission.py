"""What each satellite of a constellation radiates in the telescope's band."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError
from geoint.radio.antennas import Pattern
from geoint.radio.decibels import from_db, to_db
from geoint.radio.field_strength import MEASUREMENT_KHZ, eirp_of_field_dbw
from geoint.radio.limits import PfdMask
from geoint.radio.propagation.losses import spreading_loss_db

_MEASUREMENT_M = 10.0


def eirp_from_field_dbw(
    field_dbuv_m: ArrayLike, *, bandwidth_mhz: float, measurement_khz: float = MEASUREMENT_KHZ
) -> Floats:
    """The e.i.r.p. of an isotropic source that gives a field strength at 10 m, in free space.

    The radiation is taken to fill the whole of a bandwidth that is wider than the measurement's.
    In a narrower bandwidth, all the measured power counts, because it may be a single line.

    Parameters
    ----------
    field_dbuv_m : array_like
        The field strength at 10 m, in dB(µV/m).
    bandwidth_mhz : float
        The bandwidth in which the e.i.r.p. is wanted, in MHz.
    measurement_khz : float
        The bandwidth in which the field strength is measured, in kHz.

    Returns
    -------
    array
        The e.i.r.p. in dBW.

    Examples
    --------
    >>> round(float(eirp_from_field_dbw(30, bandwidth_mhz=0.12)), 1)
    -84.8
    """
    measured_dbw = eirp_of_field_dbw(checked("field_dbuv_m", field_dbuv_m), _MEASUREMENT_M)
    widths = 1000 * positive("bandwidth_mhz", bandwidth_mhz)
    widths = widths / positive("measurement_khz", measurement_khz)
    return measured_dbw + to_db(np.maximum(widths, 1))


@dataclass(frozen=True, eq=False)
class Emission:
    """What each satellite radiates, all the time, in the bandwidth of the threshold.

    Parameters
    ----------
    eirp_dbw : float, optional
        The e.i.r.p. in dBW: in every direction, or at the peak of `pattern`.
    pattern : Pattern, optional
        The satellite's gain against the angle off nadir. Only its shape is used.
    mask : PfdMask, optional
        In place of those two: the pfd of one satellite in dB(W/m²), against the angle of arrival.
    """

    eirp_dbw: float | None = None
    pattern: Pattern | None = None
    mask: PfdMask | None = None

    def __post_init__(self) -> None:
        if (self.eirp_dbw is None) == (self.mask is None) or (self.mask and self.pattern):
            raise InputError("An emission is an e.i.r.p., with or without a pattern, or a mask.")
        if self.eirp_dbw is not None:
            checked("eirp_dbw", self.eirp_dbw)
        if self.pattern is not None:
            object.__setattr__(self, "pattern", self.pattern.symmetric)


def pfd_w_m2(emission: Emission, direction: Floats, range_km: Floats, centre_km: Floats) -> Floats:
    """The pfd of satellites in directions of shape (3, n): east, north and up. `centre_km` is the
    Earth's centre on those axes."""
    if emission.mask is not None:
        return from_db(emission.mask.limit_db(np.degrees(np.arcsin(direction[2].clip(0, 1)))))
    assert emission.eirp_dbw is not None
    pfd = from_db(emission.eirp_dbw - spreading_loss_db(1.0)) / range_km**2
    if emission.pattern is None:
        return pfd
    radius_km = direction * range_km - centre_km[:, None]
    cosine = (radius_km * direction).sum(axis=0) / np.linalg.norm(radius_km, axis=0)
    return pfd * from_db(
        emission.pattern.relative_gain_db(np.degrees(np.arccos(cosine.clip(-1, 1))))
    )
