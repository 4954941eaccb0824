"""The satellites that one receiver sees, and how each of them sees it."""

from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled
from geoint.methods.m1143.beams import Singles
from geoint.methods.m1143.fixes import Indices, Positions
from geoint.methods.m1143.stations import Receiver


class VisibleSatellites(NamedTuple):
    """The positions that are above a receiver's horizon.

    Attributes
    ----------
    fix : array
        Their indices among the positions.
    direction : array
        East, north and up toward each satellite, of shape (3, n).
    range_km : array
        The distance to each, in km.
    """

    fix: Indices
    direction: Singles
    range_km: Floats

    @classmethod
    def of(cls, fixes: Positions, receiver: Receiver) -> "VisibleSatellites":
        """Those of one receiver.

        Parameters
        ----------
        fixes : Positions
            The satellites at some time steps.
        receiver : Receiver
            The station that looks.

        Returns
        -------
        VisibleSatellites
        """
        sine = np.sin(np.radians(receiver.horizon_deg))
        return cls(*_in_sight(fixes.position_km, receiver.frame, sine))

    @property
    def arrival_deg(self) -> Floats:
        """The angle of arrival above the horizontal."""
        return np.degrees(np.arcsin(np.clip(self.direction[2], -1, 1))).astype(np.float64)


@compiled
def _in_sight(position: Floats, frame: Floats, sine: float) -> tuple[Indices, Singles, Floats]:
    x, y, z = position[0], position[1], position[2]
    (ox, oy, oz), (ex, ey, ez), (nx, ny, nz), (ux, uy, uz) = frame[0], frame[1], frame[2], frame[3]
    seen = np.empty(len(x), np.bool_)
    for i in range(len(x)):
        dx, dy, dz = x[i] - ox, y[i] - oy, z[i] - oz
        up = dx * ux + dy * uy + dz * uz
        seen[i] = up * abs(up) >= sine * abs(sine) * (dx * dx + dy * dy + dz * dz)
    fix = np.nonzero(seen)[0].astype(np.uint32)
    direction, range_km = np.empty((3, len(fix)), np.float32), np.empty(len(fix))
    for k in range(len(fix)):
        dx, dy, dz = x[fix[k]] - ox, y[fix[k]] - oy, z[fix[k]] - oz
        range_km[k] = np.sqrt(dx * dx + dy * dy + dz * dz)
        direction[0, k] = (dx * ex + dy * ey + dz * ez) / range_km[k]
        direction[1, k] = (dx * nx + dy * ny + dz * nz) / range_km[k]
        direction[2, k] = (dx * ux + dy * uy + dz * uz) / range_km[k]
    return fix, direction, range_km


def satellite_axes(fixes: Positions) -> Singles:
    """Ahead, to the right and down, on ECEF axes, of shape (n, 3, 3). Down is toward the Earth's
    centre."""
    return _axes(fixes.position_km, fixes.velocity)


@compiled
def _axes(position: Floats, velocity: Singles) -> Singles:
    axes = np.empty((position.shape[1], 3, 3), np.float32)
    for i in range(len(axes)):
        x, y, z = position[0, i], position[1, i], position[2, i]
        scale = -1 / np.sqrt(x * x + y * y + z * z)
        dx, dy, dz = x * scale, y * scale, z * scale
        vx, vy, vz = velocity[0, i], velocity[1, i], velocity[2, i]
        rx, ry, rz = dy * vz - dz * vy, dz * vx - dx * vz, dx * vy - dy * vx
        scale = 1 / np.sqrt(rx * rx + ry * ry + rz * rz)
        rx, ry, rz = rx * scale, ry * scale, rz * scale
        axes[i, 0, 0], axes[i, 0, 1] = ry * dz - rz * dy, rz * dx - rx * dz
        axes[i, 0, 2] = rx * dy - ry * dx
        axes[i, 1, 0], axes[i, 1, 1], axes[i, 1, 2] = rx, ry, rz
        axes[i, 2, 0], axes[i, 2, 1], axes[i, 2, 2] = dx, dy, dz
    return axes


@compiled
def seen_from_satellite(
    axes: Singles, position: Floats, i: int, x: float, y: float, z: float
) -> tuple[float, float, float]:
    """The unit vector from position `i` to an ECEF point, in the satellite's frame."""
    dx, dy, dz = x - position[0, i], y - position[1, i], z - position[2, i]
    scale = 1 / np.sqrt(dx * dx + dy * dy + dz * dz)
    return (
        scale * (dx * axes[i, 0, 0] + dy * axes[i, 0, 1] + dz * axes[i, 0, 2]),
        scale * (dx * axes[i, 1, 0] + dy * axes[i, 1, 1] + dz * axes[i, 1, 2]),
        scale * (dx * axes[i, 2, 0] + dy * axes[i, 2, 1] + dz * axes[i, 2, 2]),
    )


@compiled
def toward_point(axes: Singles, position: Floats, fix: Indices, point_km: Floats) -> Singles:
    """The direction of one ECEF point from each of some positions, of shape (3, n)."""
    out = np.empty((3, len(fix)), np.float32)
    x, y, z = point_km
    for k in range(len(fix)):
        out[0, k], out[1, k], out[2, k] = seen_from_satellite(axes, position, fix[k], x, y, z)
    return out


Sightings = VisibleSatellites  # its name in the first release
