"""A model with ellipsoidal heights gives the loss of the same model above sea level."""

import numpy as np
import pytest

from geoint import read_surface
from geoint.core import notices
from geoint.earth import Surface, Surroundings
from geoint.earth.coast import nearest_shore
from geoint.methods.ground import Conditions, paths_over_terrain

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:The terrain model has the sea")]
LAT, LON = np.linspace(43, 44, 201), np.linspace(7, 8, 201)  # the Ligurian Sea and its coast
SLOPE_M = 4 * (LON - 7.5) + 2 * (LAT[:, None] - 43.5)  # as steep as a real geoid
AT_SEA = {"tx_lat": 43.05, "tx_lon": 7.9, "rx_lat": 43.6, "rx_lon": 7.25}
ASHORE = AT_SEA | {"rx_lat": 43.75, "rx_lon": 7.2}


def around(heights_m, lat=LAT, lon=LON):
    return Surroundings(Surface.from_array(heights_m, lat=lat, lon=lon))


def loss_db(surroundings, ends):
    paths = paths_over_terrain(surroundings, **ends, tx_antenna_height_m=20, rx_antenna_height_m=20)
    return float(paths.loss(2.695, Conditions(2)).loss_db)


@pytest.fixture(scope="module")
def coast_m():
    """A coast that lies 2 km off the bundled one, and a level island that the map lacks."""
    lat, lon = np.meshgrid(LAT, LON, indexing="ij")
    heights_m = np.maximum(4 * (nearest_shore(lat=lat, lon=lon).inland_km + 2), 0)
    heights_m[20:30, 40:52] = 25
    return heights_m


def test_a_raised_sea_has_py452s_loss_over_sea():
    with notices.collect() as said:
        raised = around(np.full((201, 201), 48.0))
    assert loss_db(raised, AT_SEA) == pytest.approx(136.3, abs=0.05)
    assert "has the sea at 48 m" in said.warnings[0]


@pytest.mark.parametrize("geoid_m", [48, 6, -30, -100])
@pytest.mark.parametrize("decimals", [0, 3])
def test_the_coast_and_an_island_keep_their_heights_above_the_sea(coast_m, geoid_m, decimals):
    true, moved = around(coast_m), around((coast_m + geoid_m + SLOPE_M).round(decimals))
    for ends in (AT_SEA, ASHORE):
        assert loss_db(moved, ends) == pytest.approx(loss_db(true, ends), abs=0.3)
    assert moved.ground_m(lat=LAT[25], lon=LON[46]) == pytest.approx(25, abs=1)


@pytest.mark.parametrize("sea_m", [0, np.nan, -40])
def test_a_model_with_its_sea_at_0_or_void_or_with_the_sea_floor_is_left_alone(coast_m, sea_m):
    heights_m = np.where(coast_m == 0, sea_m, coast_m)
    for rows, columns in ((slice(None), slice(None)), (slice(18, 32), slice(38, 54))):
        surface = Surface.from_array(heights_m[rows, columns], lat=LAT[rows], lon=LON[columns])
        assert Surroundings(surface).surface is surface


def test_srtm_on_the_ellipsoid_gives_the_loss_of_srtm(samples):
    srtm = read_surface(samples / "dem/N43E007.hgt.zip", lat=43.5, lon=7.5, radius_km=80)
    assert Surroundings(srtm).surface is srtm
    heights_m = srtm.heights_m(lat=LAT[:, None], lon=LON)
    true, moved = around(heights_m), around(heights_m + 48 + SLOPE_M)
    for ends in (AT_SEA, ASHORE):
        assert loss_db(moved, ends) == pytest.approx(loss_db(true, ends), abs=0.3)
