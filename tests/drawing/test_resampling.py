"""The places of an image's cells, against PROJ's inverse of every cell."""

import numpy as np
import pytest

from geoint.drawing.figures import Around, FromSlot, Sheet, World
from geoint.drawing.frames import frame_for
from geoint.drawing.resampling import cell_centres, cell_places
from geoint.shapes import geodesic_circle

VIEWS = {
    "close": Around(geodesic_circle(lat=50, lon=7, radius_km=10)),
    "wide": Around(geodesic_circle(lat=35, lon=-100, radius_km=2500)),
    "across 180°": Around(geodesic_circle(lat=-17, lon=179, radius_km=400)),
    "round a pole": Around(geodesic_circle(lat=87, lon=20, radius_km=900)),
    "world": World(),
    "disc": FromSlot(-41),
}


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_each_cell_is_placed_to_a_tenth_of_its_width(view):
    frame = frame_for(VIEWS[view], Sheet(""))
    x, y = cell_centres(frame, 400, 301)
    lon, lat = cell_places(frame, 400, 301)
    on_earth = np.isfinite(lon)
    assert (on_earth == np.isfinite(frame.to_ground(x, y)[0])).all()
    exact = np.column_stack(frame.to_ground(x[on_earth], y[on_earth]))
    found = np.column_stack([lon[on_earth], lat[on_earth]])
    assert np.abs(frame.to_plane(found) - frame.to_plane(exact)).max() < (x[0, 1] - x[0, 0]) / 10
