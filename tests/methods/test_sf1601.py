"""SF.1601's three annexes."""

import itertools
import math

import numpy as np
import pymap3d
import pytest
import shapely
from scipy.spatial import KDTree

from geoint import shapes
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import GEOD, geodetic_to_ecef
from geoint.earth.geostationary import pointing_direction
from geoint.earth.look import local_direction
from geoint.methods.sf1601 import (
    Platforms,
    Receiver,
    SpotBeams,
    carrier,
    eirp_budget,
    layouts,
    reference_point,
)
from geoint.methods.sf1601.arc import Arc
from geoint.methods.sf1601.flat_grid import GRIDS_KM, flat_grid_i_over_n_db
from geoint.methods.sf1601.interference import BEAMS
from geoint.methods.sf1601.layouts import Place
from geoint.methods.sf1601.placement import Placement
from geoint.methods.sf1601.worst_aim import worst_pointing
from geoint.radio.antennas import GainTable, haps_beam_gain_dbi
from geoint.radio.decibels import power_sum_db
from geoint.radio.propagation.slant import slant_loss
from geoint.radio.satellite_beam import SatelliteBeam
from geoint.validation.sf1601 import figures

NARROW, WIDE = map(Receiver, BEAMS)
ORBIT_M = 42_164_170 - 6_378_137


def one(lat, lon, **radio):
    return Platforms(np.array([lat], float), np.array([lon], float), **radio)


def hexagon(centre, rings=2, spacing_km=80, **radio):
    ground = layouts.on_ground(layouts.hexagon_km(rings, spacing_km), centre)
    return Platforms(ground.lat, ground.lon, **radio)


def test_every_figure_that_the_recommendation_prints():
    found = figures()
    assert [figure for figure in found if figure.missed] == []
    assert sum(figure.clause.startswith("Annex 2") for figure in found) == 15


def flat_grid_by_plane_geometry(side, spacing_km, gain_dbi, width_deg, elevation_deg):
    """Annex 1's example, one platform at a time, with nothing from geoint."""
    rise, run = math.sin(math.radians(elevation_deg)), math.cos(math.radians(elevation_deg))
    to_centre_km = math.sqrt(42_164**2 - (6398 * run) ** 2) - 6398 * rise
    places_km = [(index - (side - 1) / 2) * spacing_km for index in range(side)]
    watts = 0.0
    for east_km, north_km in itertools.product(places_km, repeat=2):
        along_km, across_km = to_centre_km - east_km * run, math.hypot(east_km * rise, north_km)
        x = math.degrees(math.atan2(across_km, along_km)) / (width_deg / 2)
        lobe_db = -3 * x**2 if x <= 2.58 else -20 if x <= 6.32 else -25 * math.log10(x)
        loss_db = 92.448 + 20 * math.log10(28 * math.hypot(along_km, across_km))
        watts += 10 ** ((-5 - 13.0103 - loss_db + max(gain_dbi + lobe_db, 0)) / 10)
    return 10 * math.log10(watts / (1.380649e-23 * 500 * 1e6))


@pytest.mark.parametrize(("grid", "layout"), [("HAPS-1", (11, 100)), ("HAPS-2", (9, 75))])
@pytest.mark.parametrize(("receiver", "beam"), [(NARROW, (55, 0.3)), (WIDE, (38.5, 2))])
def test_flat_grid_against_an_independent_calculation(grid, layout, receiver, beam):
    elevations = [0, 10, 20, 30, 60, 90]
    expected = [flat_grid_by_plane_geometry(*layout, *beam, angle) for angle in elevations]
    levels = flat_grid_i_over_n_db(GRIDS_KM[grid], receiver, elevations)
    assert levels == pytest.approx(expected, abs=0.002)


def test_one_platform_against_pymap3d_and_the_closed_form():
    satellite = np.array(pymap3d.geodetic2ecef(0, 13, ORBIT_M))
    path = np.array(pymap3d.geodetic2ecef(46, 11, 20e3)) - satellite
    axis = np.array(pymap3d.geodetic2ecef(45.5, 10, 0)) - satellite
    angle = np.degrees(np.arccos(path @ axis / np.linalg.norm(path) / np.linalg.norm(axis)))
    loss = 92.448 + 20 * np.log10(28 * np.linalg.norm(path) / 1000)
    expected = -5 - 13.0103 - loss + 55 - 3 * (angle / 0.15) ** 2 + 141.609
    assert NARROW.i_over_n_db(one(46, 11), 13, Place(45.5, 10)) == pytest.approx(expected, abs=2e-3)


def test_a_platform_sees_below_its_horizontal_but_not_beyond_the_limb():
    """On the equator the limit is acos(R / Rs) + acos(R / (R + h)) = 85.83 degrees."""
    aim = Place(0, 81)
    assert np.isfinite(NARROW.i_over_n_db(one(0, 85.82), 0, aim))
    assert NARROW.i_over_n_db(one(0, 85.84), 0, aim) == -np.inf
    both = Platforms(np.zeros(2), np.array([80, 85.84]))
    assert NARROW.i_over_n_db(both, 0, aim) == NARROW.i_over_n_db(one(0, 80), 0, aim)


@pytest.mark.parametrize("wanted", [Place(50, 120), Place(90, 0), Place(0, -170), Place(-78, 10)])
@pytest.mark.parametrize("lowest", [5, 20])
def test_a_hidden_reference_point_moves_to_the_least_elevation_by_pymap3d(wanted, lowest):
    moved = reference_point(10, wanted, lowest)
    assert pymap3d.geodetic2aer(0, 10, ORBIT_M, *moved, 0)[1] == pytest.approx(lowest, abs=1e-6)
    assert GEOD.inv(10, 0, *moved[::-1])[0] == pytest.approx(GEOD.inv(10, 0, *wanted[::-1])[0])


def test_a_reference_point_in_sight_stays():
    assert reference_point(10, Place(50, 20), 5) == Place(50, 20)


def test_platforms_that_fit_is_the_inverse_of_equation_10():
    for count in (1, 3, 100, 977):
        steps = eirp_budget(38, count)
        assert steps.platforms_that_fit(steps.eirp_per_platform_dbw_mhz) == count
        assert steps.platforms_that_fit(steps.eirp_per_platform_dbw_mhz + 1e-3) == count - 1


def test_one_platform_on_boresight_gives_the_closed_form_c_over_i():
    """66.1 - (-15 - 0.5 - 10 + 10 log 367) = 65.95 dB."""
    beams = SpotBeams(nadir_power_dbw=-15, edge_power_dbw=-15)
    platform = one(0, 0, eirp_dbw_mhz=np.nan, beams=beams)
    ratio = carrier.carrier_over_interference(platform, NARROW, carrier.Uplink(), 0, Place(0, 0))
    assert ratio.c_over_i_db == pytest.approx(65.95, abs=0.01)


@pytest.mark.parametrize(("lat", "lon"), [(84.5, 0), (30, 84.5), (-60, -79), (40, 10)])
def test_every_beam_against_ecef_vectors_from_pymap3d(lat, lon):
    """Eqs. 17 and 18, with a floor so low that each beam's own angle decides."""
    beams = SpotBeams(floor_dbi=-90)
    i, j = np.array([(i, j) for i, j in beams.nodes]).T
    assert (i * i + i * j + j * j).max() == 100
    east, north = 5500 * (i + j / 2), 5500 * j * np.sqrt(3) / 2
    azimuth, start = np.degrees(np.arctan2(east, north)), np.ones(367)
    cell_lon, cell_lat, _ = GEOD.fwd(lon * start, lat * start, azimuth, np.hypot(east, north))
    platform = np.array(pymap3d.geodetic2ecef(lat, lon, 20e3))
    a = np.array(pymap3d.geodetic2ecef(0, 0, ORBIT_M)) - platform
    b = np.transpose(pymap3d.geodetic2ecef(cell_lat, cell_lon, 0 * start)) - platform
    angles = np.degrees(np.arccos(b @ a / np.linalg.norm(a) / np.linalg.norm(b, axis=1)))
    gains = haps_beam_gain_dbi(angles, peak_gain_dbi=beams.peak_gains_dbi, floor_dbi=-90)
    expected = 10 * np.log10(np.sum(10 ** ((beams.powers_dbw - 0.5 + gains) / 10)) / 20)
    ours = one(lat, lon, eirp_dbw_mhz=np.nan, beams=beams).eirp_to_slot_dbw_mhz(0)
    assert ours == pytest.approx([expected], abs=0.01)


@pytest.mark.parametrize("reuse", [1, 3, 4, 7, 12, 19])
def test_co_channel_beams_stand_the_reuse_distance_apart(reuse):
    """The cellular rule: the square root of the factor, in spacings."""
    beams = SpotBeams(reuse=reuse)
    assert len(set(beams.channels)) == reuse
    for channel in range(reuse):
        cells = layouts.lattice_to_plane(beams.nodes[beams.channels == channel])
        assert KDTree(cells).query(cells, k=2)[0][:, 1].min() == pytest.approx(np.sqrt(reuse))


@pytest.mark.parametrize(
    "beams",
    [
        SpotBeams(reuse=4),
        SpotBeams(floor_dbi=-90),
        SpotBeams(count=1),
        SpotBeams(count=37, pattern=GainTable([0, 10, 60.1, 60.2, 60.3], [30, -5, -5, 20, -5])),
    ],
)
def test_a_sweep_skips_only_sums_that_cannot_change(beams):
    directions = local_direction(np.arange(950) * 37.0, np.linspace(-5, 90, 950))
    assert beams.swept_eirp_dbw(directions) == pytest.approx(beams.eirp_dbw(directions), abs=1e-9)


def test_impossible_layouts_are_refused():
    with pytest.raises(InputError, match="367 and 379 do"):
        SpotBeams(count=370).eirp_dbw([[0, 0, 1]])
    with pytest.raises(InputError, match="reuse factor of 5"):
        SpotBeams(reuse=5).eirp_dbw([[0, 0, 1]])


@pytest.mark.parametrize(("lat", "lon"), [(48, 10), (-20, 179.5), (87, 0)])
def test_a_filled_region_has_the_density_of_a_hexagonal_lattice(lat, lon):
    region = shapes.geodesic_circle(lat=lat, lon=lon, radius_km=900)
    ground = layouts.filling(region, 40)
    assert len(ground.lat) == pytest.approx(np.pi * 900**2 / (40**2 * np.sqrt(3) / 2), rel=0.02)
    assert shapely.intersects_xy(region, ground.lon, ground.lat).all()
    points = geodetic_to_ecef(lat=ground.lat, lon=ground.lon)
    assert np.median(KDTree(points).query(points, k=2)[0][:, 1]) == pytest.approx(37.5, abs=2.6)


def test_a_region_smaller_than_a_cell_gets_one_platform():
    assert len(layouts.filling(shapes.country_outline("Liechtenstein"), 100).lat) == 1


@pytest.mark.slow
@pytest.mark.parametrize("radio", [{}, {"eirp_dbw_mhz": np.nan, "beams": SpotBeams(floor_dbi=-40)}])
@pytest.mark.parametrize(
    "receiver",
    [
        NARROW,
        Receiver(SatelliteBeam(45, 1.5, -25, 0.5, 30)),
        Receiver(SatelliteBeam.from_pattern(GainTable([0, 1, 9], [40, 20, 0]))),
        Receiver(BEAMS[0], loss=slant_loss(lambda path: 9 - path.elevation_deg / 10)),
    ],
)
def test_a_moved_deployment_equals_one_laid_out_afresh(receiver, radio):
    """Against the plain sum, also where the limb cuts the deployment and where it hides it."""
    aim = Place(55, 40)
    moved = Placement(hexagon(Place(10, 100), **radio), Place(10, 100), receiver, 20, aim)
    centres = [aim, Place(56, 43), Place(-30, 0), Place(85.5, 25), Place(40, 104), Place(0, 170)]
    expected = [receiver.i_over_n_db(hexagon(centre, **radio), 20, aim) for centre in centres]
    lat, lon = np.transpose(centres)
    assert moved.i_over_n_db(lat=lat, lon=lon) == pytest.approx(expected, abs=0.005)
    assert expected[-1] == -np.inf


def test_the_worst_placement_is_found_for_a_strong_platform_far_from_the_centre():
    aim, eirp = Place(55, 10), np.array([-40.0, -10.0])
    platforms = Platforms(np.zeros(2), np.array([-25.0, 25.0]), eirp_dbw_mhz=eirp)
    peak_db = Placement(platforms, Place(0, 0), NARROW, 0, aim).peaks()[1][0]
    on_axis = NARROW.over_noise(one(54.8, 10, eirp_dbw_mhz=-10), 0).isotropic_db[0] + 55
    assert peak_db == pytest.approx(on_axis, abs=0.01)


@pytest.mark.slow
def test_the_refined_arc_finds_the_peak_of_a_far_finer_search():
    arc = Arc(hexagon(Place(40, 179), rings=3), NARROW, Place(40, 179))
    slots = arc.in_sight_deg(179, 5)
    assert (slots[0], slots[-1]) == (95, 265)
    rows = arc.refined(arc.rows(slots), 5)
    assert rows[:, 1].max() >= arc.rows(np.arange(92, 267, 0.25))[:, 1].max() - 0.01
    criterion_db = rows[:, 1].max() - 1
    ends = arc.stretches_over(rows, criterion_db, 5)
    assert len(ends) == 2
    assert arc.rows(ends[:, :2].ravel())[:, 1] == pytest.approx(criterion_db, abs=0.05)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("beam", [BEAMS[0], SatelliteBeam(48, 1.0, -10, 0.3, 30)])
def test_no_pointing_of_a_fine_grid_beats_the_worst_pointing(beam, seed):
    """The grid is a thirtieth of a beamwidth fine, so it comes within 0.007 dB of the maximum."""
    lat, lon, eirp = np.random.default_rng(seed).uniform([-7, -7, -30], [7, 7, -20], (60, 3)).T
    sources = Receiver(beam).over_noise(Platforms(lat, lon, eirp_dbw_mhz=eirp), 0)
    angles = np.arange(-1.3, 1.3, 0.01)
    grid = pointing_direction(0, roll_deg=angles[:, None], pitch_deg=angles)
    pointing, level_db = worst_pointing(sources, beam)
    assert -2e-4 <= level_db - sources.sum_db(beam, grid).max() <= 0.007
    assert power_sum_db(sources.levels_db(beam, pointing)) == pytest.approx(level_db, abs=0.002)
