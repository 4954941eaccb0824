"""Expected values are the closed form: degrees + minutes / 60 + seconds / 3600."""

import contextlib
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geoint.core.errors import InputError
from geoint.files.reading import parse_angle

DMS = 50 + 31 / 60 + 29 / 3600


@pytest.mark.parametrize(
    ("text", "axis", "expected"),
    [
        ("-0 30 00", "lat", -0.5),
        ("-00°30′", "lat", -0.5),
        ("0°30'S", "lat", -0.5),
        ("21E00'30.0''", "lon", 21 + 30 / 3600),
        ("21E30", "lon", 21.5),
        ("006W5258", "lon", -(6 + 52 / 60 + 58 / 3600)),
        ("41W", "lon", -41),
        ("41 west", "lon", -41),
        ("−41,5", "lon", -41.5),
        ("243.1", "lon", -116.9),
        ("1e-05", "lon", 1e-5),
        ("5.05E+01", "lat", 50.5),
        ("50d31m29s", "lat", DMS),
        ("50d31m29sS", "lat", -DMS),
        ("50°31'29s", "lat", -DMS),
        ("50 deg 31 min 29 sec N", "lat", DMS),
        ("50º 31’ 29” N", "lat", DMS),
        ("50-31-29N", "lat", DMS),
        ("503129N", "lat", DMS),
        ("5031.5S", "lat", -50.525),
        ("N 50° 31.5'", "lat", 50.525),
        ("50°31'29\".5", "lat", DMS + 0.5 / 3600),
        ("－２３．５", "lat", -23.5),
    ],
)
def test_spellings(text, axis, expected):
    assert parse_angle(text, axis) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("140", "swapped"),
        ("6°52'E", "swapped"),
        ("-50N", "both a sign and a hemisphere"),
        ("50 61 00", "60 or more"),
        ("50.5 30", "fraction"),
        ('50°29"', "not a latitude"),
        ("50.31.29", "not a latitude"),
        ("nan", "not a latitude"),
        ("", "not a latitude"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_angle(text, "lat")


FORMS = [
    "{sign}{d} {m:02} {s}",
    "{sign}{d}:{m}:{s}",
    "{d}°{m}'{s}\"{letter}",
    "{letter} {d}° {m}′ {s}″",
    "{d:03}{letter}{m:02}'{s}''",
    "{d:03}{m:02}{s:05.2f}{letter}",
]


@given(
    st.integers(0, 179), st.integers(0, 59), st.integers(0, 5999), st.booleans(),
    st.sampled_from(FORMS), st.sampled_from(".,"),
)  # fmt: skip
def test_any_longitude_survives_any_spelling(d, m, hundredths, west, form, mark):
    s = hundredths / 100
    text = form.format(d=d, m=m, s=s, sign="-" * west, letter="EW"[west]).replace(".", mark)
    expected = (d + m / 60 + s / 3600) * (-1 if west else 1)
    assert parse_angle(text, "lon") == pytest.approx(expected, abs=1e-12)


@given(st.floats(-90, 90))
def test_any_printed_float_comes_back_exactly(value):
    assert parse_angle(repr(value), "lat") == value


@pytest.mark.slow
@given(st.text("0123456789 .,-+:°'\"NSEWdms²٣", max_size=12) | st.text())
def test_any_text_is_an_angle_in_range_or_refused(text):
    with contextlib.suppress(InputError):
        assert -180 <= parse_angle(text, "lon") <= 180


def test_flags_can_be_parsed_without_pandas():
    code = (
        "import sys; from geoint.files.reading import ReadOptions, parse_angle;"
        "sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
