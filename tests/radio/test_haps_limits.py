"""The ground limits of HAPS, on both sides of each breakpoint.

Each expected level is the Resolution's printed formula, worked out by hand at that angle.
"""

import pytest

from geoint import InputError
from geoint.radio.limits.haps import LISTED, RESOLUTIONS, resolution_at
from geoint.radio.limits.haps_kinds import PfdLimit

LISTED_213 = [(0, -150, -150), (11, -150, -150), (50, -134.7432), (80, -123.0072, -123)]
# By frequency in GHz and name: an angle with the level just below it and just above it.
LEVELS = {
    (47.2, "fixed"): [(0, -141), (3, -141), (8, -131), (13, -121), (90, -121)],
    (47.2, "mobile"): [(0, -106), (4, -106), (9, -100), (11.5, -97), (90, -97)],
    (21.4, "fixed"): [
        (0, -135),
        (5, -131.5),
        (10, -128),
        (15, -116),
        (20, -104),
        (40, -95),
        (60, -86),
    ],
    (24.25, "mobile"): [(0, -110.3), (4, -110.3), (6, -107.9), (9, -104.3), (90, -104.3)],
    (27, "fixed"): [(0, -132.12), (13, -127.05, -127.005), (20, -108), (40, -99), (60, -90)],
    (27, "mobile"): [(0, -114), (5.7, -108.585, -108.58), (10, -106), (20, -100), (90, -100)],
    (31, "fixed"): [(0, -143), (8, -136, -135.96), (20, -105), (40, -97.5), (60, -90), (90, -90)],
    (38, "fixed"): [(0, -137), (13, -137), (21, -112), (25, -99.5), (40, -92), (50, -87)],
    (38, "mobile"): [(0, -107.8), (4, -107.8), (6, -104.8), (10, -98.8), (90, -98.8)],
    (38, "gso"): [
        *[(0, -169.9), (0.1, -150.36), (0.136, -133.7588, -133.9), (0.5, -133.9), (1, -133.9)],
        *[(10, -108.9), (47.9, -91.8916, -91.9), (90, -91.9)],
    ],
    (0.7, "broadcasting"): [(0, -135.8), (90, -135.8)],
    (0.7, "mobile-terminals"): [(0, -114), (90, -114)],
    (0.7, "mobile-base-stations"): [
        (0, -136),
        (5, -130.75),
        (8.3, -121.5331, -121.136),
        (90, -114.6),
    ],
    (0.7, "mobile-listed"): LISTED_213,
    (0.7, "fixed-listed"): LISTED_213,
    (2.11, "mobile-terminals"): [(0, -111), (90, -111)],
    (2.11, "mobile-base-stations"): [(11, -144.55), (31, -135.55), (80, -113.5, -113.55)],
    (2.11, "mobile-listed"): [(0, -145), (11, -145), (21, -140.653), (80, -115.0057, -115)],
    (2.11, "fixed"): [(2, -150), (12, -132.2), (20, -117.96, -118), (48, -111.98, -112)],
    (2.11, "fixed-listed"): [(0, -165), (5, -165), (15, -147.5), (25, -130), (90, -130)],
}


def limits_at(frequency_ghz):
    return {limit.name: limit for limit in resolution_at(frequency_ghz).limits_at(frequency_ghz)}


@pytest.mark.parametrize(("frequency_ghz", "name"), LEVELS)
def test_each_mask_on_both_sides_of_each_breakpoint(frequency_ghz, name):
    mask = limits_at(frequency_ghz)[name].mask
    for angle, *levels in LEVELS[frequency_ghz, name]:
        around = mask.limit_db([angle - 1e-7, min(angle + 1e-7, 90)])
        assert around == pytest.approx([levels[0], levels[-1]], abs=1e-3), angle
        assert mask.limit_db(angle) == pytest.approx(min(levels), abs=1e-3), angle


def test_every_mask_is_tested_and_cites_its_resolution():
    tested = [limits_at(frequency_ghz)[name] for frequency_ghz, name in LEVELS]
    for resolution in RESOLUTIONS:
        for limit in resolution.limits:
            assert limit.source.startswith(f"Resolution {resolution.number}")
            assert limit in tested or not isinstance(limit, PfdLimit)
            assert (limit.only_in == LISTED) == limit.name.endswith("-listed")


@pytest.mark.parametrize(
    ("name", "inside", "outside"),
    [
        ("broadcasting", 0.862, 0.863),
        ("aeronautical", 1.780, 1.779),
        ("aeronautical", 1.850, 1.851),
        ("mobile-base-stations", 1.885, 1.886),
        ("fixed", 27.0, 25.25),
    ],
)
def test_a_limit_applies_only_in_its_own_part_of_the_band(name, inside, outside):
    assert (name in limits_at(inside), name in limits_at(outside)) == (True, False)


@pytest.mark.parametrize("frequency_ghz", [0.69, 1.99, 2.18, 2.6, 25.3, 28, 31.31, 47.7, 48.21])
def test_a_band_with_no_mask_is_refused_with_the_list_of_those_that_have_one(frequency_ghz):
    with pytest.raises(InputError, match=r"0\.694-0\.96 GHz \(Resolution 213\).*Resolution 122"):
        resolution_at(frequency_ghz)
