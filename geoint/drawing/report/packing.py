"""Arrays and shapes made small for a page. `unpack` in templates/map.js is the other half."""

import base64
import zlib
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

Packed = dict[str, Any]
_NO_VALUE = -(2**31)


def packed(values: ArrayLike, step: float = 1) -> Packed:
    """Numbers rounded to a step, as deflated differences. What is not finite becomes NaN."""
    steps = np.ravel(values).astype(float) / step
    whole = np.where(np.isfinite(steps), np.rint(steps).clip(-2e9, 2e9), _NO_VALUE).astype("<i4")
    differences = np.diff(whole, prepend=np.int32(0)).astype("<i4")  # wraps, as the sum will
    deflated = zlib.compress(differences.tobytes(), 3)
    return {"step": step, "deflated": base64.b64encode(deflated).decode("ascii")}


def packed_shapes(geometries: np.ndarray, dimension: int, step: float) -> Packed | None:
    """The points, lines or polygons among shapes in a plane, simplified to a step.

    Each part knows its `row`; `sizes` counts the points of each line or ring, and `rings` the
    rings of each polygon.
    """
    holders = np.flatnonzero(shapely.get_dimensions(geometries) >= dimension)
    members, holder = shapely.get_parts(geometries[holders], return_index=True)
    member_row = holders[holder]
    parts, member = shapely.get_parts(members, return_index=True)
    if dimension > 0:
        parts = shapely.simplify(parts, step, preserve_topology=dimension == 2)
    kept = (shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)
    if not kept.any():
        return None
    parts, rows = parts[kept][::-1], member_row[member][kept][::-1]  # earlier rows on top
    x, y = shapely.get_coordinates(parts).T
    shapes = {"x": packed(x, step / 2), "y": packed(y, step / 2), "row": packed(rows)}
    if dimension == 2:
        shapes["rings"] = packed(shapely.get_num_interior_rings(parts) + 1)
        parts = shapely.get_rings(parts)
    if dimension > 0:
        shapes["sizes"] = packed(shapely.get_num_coordinates(parts))
    return shapes
