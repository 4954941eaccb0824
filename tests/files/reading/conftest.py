import pytest

from geoint.core import notices
from geoint.files.reading import Column, Reader, ReadOptions, Schema

STATIONS = Schema(
    "stations",
    (
        Column("height_m", aliases=("altitude", "elevation"), default=0, low=-500, high=9000),
        Column("eirp_dbw_mhz"),
        Column("power_dbw"),
        Column("gain_dbi"),
        Column("frequency_ghz", low=1, high=100),
        Column("elevation_deg", low=-90, high=90),
        Column("kind", choices=("hub", "subscriber"), default="hub"),
        Column("active", "yes/no", default=True),
    ),
)


@pytest.fixture
def stations():
    return STATIONS


@pytest.fixture(autouse=True)
def said():
    """The notes and warnings of a test."""
    with notices.collect() as collected:
        yield collected


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def to_file(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        return path

    return to_file


@pytest.fixture
def read(write):
    """Read points from a file's content, a path or a frame, as a whole run does."""

    def points(source, schema=STATIONS, **options):
        reader = Reader(ReadOptions(**options))
        frame = reader.points(write(source) if isinstance(source, str | bytes) else source, schema)
        reader.finish()
        return frame

    return points
