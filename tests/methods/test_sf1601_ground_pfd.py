"""Ground pfd against a mask, on real outlines."""

import numpy as np
import pymap3d
import pytest
import shapely

from geoint import shapes
from geoint.methods.sf1601 import Platforms
from geoint.methods.sf1601.ground_pfd import HORIZON_DEG, MASKS, Downlink, Illumination
from geoint.methods.sf1601.territory import spans
from geoint.radio.antennas import GainTable
from geoint.radio.propagation.losses import gas_loss_47ghz_db

PATTERN = GainTable([0, 60, 72, 80, 90], [24, 30, 30, 18, 10])


def margins_by_pymap3d(lit, lat, lon):
    """Resolution 122's fixed-service mask less the pfd, point by point on the ellipsoid."""
    aloft = lit.lat, lit.lon, 1000 * lit.altitude_km
    _, arrival, range_m = pymap3d.geodetic2aer(*aloft, lat, lon, 0 * lat)
    pfd = lit.eirp_dbw_mhz - 10 * np.log10(4 * np.pi * range_m**2)
    if lit.downlink.pattern:
        pfd += PATTERN.gain_dbi(90 + pymap3d.geodetic2aer(lat, lon, 0 * lat, *aloft)[1]) - 30
    if lit.downlink.gas_height_km is not None:
        pfd -= gas_loss_47ghz_db(arrival, 0)
    limit = np.clip(-141 + 2 * (arrival - 3), -141, -121)
    return np.where(arrival >= HORIZON_DEG, limit - pfd, np.inf)


def worst_margin(lit, piece):
    platform = Platforms(np.array([lit.lat]), np.array([lit.lon]), lit.altitude_km)
    (span,) = spans(platform, [piece])
    return lit.profile(MASKS["fixed"]).worst(span.low_deg, span.high_deg)


def test_the_masks_have_resolution_122s_slopes():
    assert MASKS["fixed"].limit_db([0, 3, 8, 13, 90]).tolist() == [-141, -141, -131, -121, -121]
    assert MASKS["mobile"].limit_db([0, 4, 9, 11.5, 90]).tolist() == [-106, -106, -100, -97, -97]


@pytest.mark.parametrize("downlink", [Downlink(), Downlink(None, 0.0), Downlink(PATTERN, 0.0)])
@pytest.mark.parametrize("country", ["Luxembourg", "Switzerland", "Liechtenstein", "Germany"])
def test_the_worst_margin_in_a_country_against_a_dense_search_with_pymap3d(country, downlink):
    lit = Illumination(48.9, 8.4, 21, 0, downlink)
    piece = max(shapes.parts(shapes.country_outline(country)), key=shapely.area)
    west, south, east, north = piece.bounds
    lon, lat = np.meshgrid(np.linspace(west, east, 300), np.linspace(south, north, 300))
    lon, lat = np.append(lon, lit.lon), np.append(lat, lit.lat)
    inside = shapely.contains_xy(piece, lon, lat)
    edge = shapely.get_coordinates(shapely.segmentize(piece, 0.002))
    lon, lat = np.append(lon[inside], edge[:, 0]), np.append(lat[inside], edge[:, 1])
    margin_db, arrival_deg = worst_margin(lit, piece)
    assert margin_db == pytest.approx(margins_by_pymap3d(lit, lat, lon).min(), abs=0.03)
    point = lit.point_at(arrival_deg, piece)
    assert piece.distance(point) < 1e-9
    there = margins_by_pymap3d(lit, np.array([point.y]), np.array([point.x]))
    assert there == pytest.approx([margin_db], abs=0.03)


def test_a_strip_ten_metres_wide_with_no_vertex_near_is_found():
    lit, strip = Illumination(0, 0, 20, 0, Downlink()), shapely.box(0.2, -30, 0.2001, 30)
    lat = np.linspace(0, 7, 20_000)
    expected = margins_by_pymap3d(lit, lat, lat * 0 + 0.2).min()
    assert worst_margin(lit, strip)[0] == pytest.approx(expected, abs=0.03)


def test_ground_across_the_antimeridian_is_seen_and_ground_past_the_horizon_is_not():
    pieces = [shapely.box(-179, -1, -178, 1), shapely.box(-174, -1, -173, 1)]
    found = spans(Platforms(np.array([0.0]), np.array([179.0])), pieces)
    assert [span.piece for span in found] == [0]


@pytest.mark.parametrize(("lat", "lon"), [(48.6, 9.9), (-17, 179.5), (88.5, 30)])
def test_a_zone_with_a_ring_holds_what_pymap3d_puts_over_the_mask(lat, lon):
    lit = Illumination(lat, lon, 20, -10, Downlink(None, 0.0))
    profile = lit.profile(MASKS["fixed"])
    assert len(profile.over()) == 2
    east, north = np.random.default_rng(1).uniform(-300e3, 300e3, (2, 5000))
    lats, lons, _ = pymap3d.enu2geodetic(east, north, 0 * east, lat, lon, 0)
    margins = margins_by_pymap3d(lit, lats, lons)
    clear = np.abs(margins) > 0.03
    assert (shapely.contains_xy(lit.zone(profile), lons, lats) == (margins < 0))[clear].all()
