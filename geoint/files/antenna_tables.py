"""A user's antenna pattern: a table of `angle_deg` and `gain_dbi`."""

from dataclasses import replace

import numpy as np
from pandas import DataFrame

from geoint.core.errors import InputError
from geoint.files.reading import Column, Reader, Schema, Source
from geoint.radio.antennas import GainTable

_FURTHEST_PEAK_DEG = 45.0
_GAIN = Column("gain_dbi", aliases=("relative gain",), required=True, low=-200, high=100)
_OFF_NADIR = Column("angle_deg", aliases=("off nadir", "off axis"), required=True, low=0, high=180)
_PATTERN = Schema(
    "antenna",
    (
        Column(
            "angle_deg",
            aliases=("off axis", "off axis angle", "elevation", "theta", "phi"),
            required=True,
            low=-180,
            high=360,
        ),
        _GAIN,
    ),
)


def read_gain_table(reader: Reader, source: Source, noun: str = "antenna") -> GainTable:
    """Read a pattern. Angles past 180° are those below 0°; `noun` aims the reading flags at it."""
    frame = reader.table(source, replace(_PATTERN, noun=noun))
    refuse_far_peak(table := _gain_table(frame), frame.attrs["source"])
    return table


def refuse_far_peak(table: GainTable, label: str) -> None:
    """Refuse a pattern whose main lobe is not where the antenna points."""
    peaks = table.angles_deg[table.gains_dbi == table.peak_gain_dbi]
    if np.abs(peaks).min() > _FURTHEST_PEAK_DEG:
        raise InputError(
            f"{label} has its highest gain at {peaks[0]:g}°, far from the axis at 0°. If it lists "
            "attenuation, change the signs; if its angles start at the zenith, start them on axis."
        )


def read_nadir_pattern(reader: Reader, source: Source, noun: str) -> GainTable:
    """Read a platform's gain against the angle off nadir, which may peak at any angle."""
    return _gain_table(reader.table(source, Schema(noun, (_OFF_NADIR, _GAIN))))


def _gain_table(frame: DataFrame) -> GainTable:
    angles = frame["angle_deg"]
    points = frame[["gain_dbi"]].assign(angle_deg=np.where(angles > 180, angles - 360, angles))
    points = points.drop_duplicates()
    try:
        return GainTable(points["angle_deg"].to_numpy(), points["gain_dbi"].to_numpy())
    except InputError as error:
        raise InputError(f"{frame.attrs['source']}: {error}") from None
