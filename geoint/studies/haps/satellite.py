"""The geostationary satellite: its slot, its aim and its receiver."""

import math

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import place
from geoint.earth.geostationary import slot_name
from geoint.framework.parameters import Latitude, Longitude, Model, parameter
from geoint.framework.run import Run
from geoint.framework.unused import changed, refuse_unused
from geoint.methods.sf1601 import Receiver, interference, reference_point
from geoint.methods.sf1601.layouts import Place
from geoint.radio.antennas import beamwidth_from_gain_deg
from geoint.radio.satellite_beam import SatelliteBeam, gain_from_beamwidth_dbi
from geoint.studies.common.slot_view import SIDE_LOBE_DB

NOISE_TEMPERATURE_K = parameter(
    interference.NOISE_TEMPERATURE_K, "system noise temperature, K", ge=1, le=1e6
)
CRITERION_DB = parameter(interference.CRITERION_DB, "the I/N not to exceed, dB", ge=-100, le=100)

_OPEN_BAND_GHZ = (27.9, 28.2)
_SHAPE = ("beamwidth_deg", "gain_dbi", "minor_beamwidth_deg", "orientation_deg")


class Satellite(Model):
    """The satellite"""

    slot: Longitude | None = parameter(None, "its longitude, as in -41 or 41W")
    aim_lat: Latitude | None = parameter(None, "latitude of the point that its beam is aimed at")
    aim_lon: Longitude | None = parameter(None, "longitude of that point")
    beamwidth_deg: float | None = parameter(
        None, "full 3 dB width, degrees (default: from the gain, or else 0.3)", ge=0.05, le=20
    )
    gain_dbi: float | None = parameter(
        None, "peak gain, dBi (default: 44.5 - 20 log of the width)", ge=18, le=70
    )
    minor_beamwidth_deg: float | None = parameter(
        None, "the narrower width of an elliptical beam, degrees", ge=0.05, le=20
    )
    orientation_deg: float = parameter(
        0.0, "its major axis, anticlockwise from east as the satellite sees it", ge=-360, le=360
    )
    side_lobe_db: float = SIDE_LOBE_DB
    frequency_ghz: float = parameter(interference.FREQUENCY_GHZ, "frequency, GHz", ge=1, le=100)


class Protected(Satellite):
    """Its protection"""

    noise_temperature_k: float = NOISE_TEMPERATURE_K
    criterion_db: float = CRITERION_DB
    min_elevation_deg: float = parameter(
        0.0,
        "an aim point that sees the satellite lower than this moves toward it, degrees",
        standing="assumed",
        ge=0,
        le=89,
    )


def state_band(frequency_ghz: float) -> None:
    """Say if a frequency lies outside the Recommendation's band, or the part open to HAPS."""
    (low, high), (open_low, open_high) = interference.BAND_GHZ, _OPEN_BAND_GHZ
    if not low <= frequency_ghz <= high:
        notices.warn(f"{frequency_ghz:g} GHz is outside SF.1601's band, {low}–{high} GHz.")
    elif not open_low <= frequency_ghz <= open_high:
        notices.note(f"Only {open_low}–{open_high} GHz is open to HAPS today (second-hand).")


def _receiver(p: Satellite, beam: SatelliteBeam) -> Receiver:
    state_band(p.frequency_ghz)
    temperature_k = getattr(p, "noise_temperature_k", interference.NOISE_TEMPERATURE_K)
    return Receiver(beam, p.frequency_ghz, temperature_k)


def receiver(p: Satellite, run: Run) -> Receiver:
    """The receiver, with whichever of gain and width was left out taken from the other."""
    width, gain, minor = p.beamwidth_deg, p.gain_dbi, p.minor_beamwidth_deg
    if minor is None:
        refuse_unused(p, run, ["orientation_deg"], "on a round beam; give --minor-beamwidth-deg")
    elif width is None or minor > width:
        raise InputError(
            f"--minor-beamwidth-deg is {minor:g}; it needs a --beamwidth-deg at least as wide."
        )
    if width is None:
        from_gain = None if gain is None else float(beamwidth_from_gain_deg(gain))
        width = from_gain or interference.BEAMS[0].beamwidth_deg
    natural_dbi = float(gain_from_beamwidth_dbi(math.sqrt(width * (minor or width))))
    if gain is None:
        gain = natural_dbi
        run.resolve(beamwidth_deg=width)
    elif abs(gain - natural_dbi) > 3:
        notices.warn(f"A beam of that width has about {natural_dbi:.1f} dBi, not {gain:g}.")
    return _receiver(p, SatelliteBeam(gain, width, p.side_lobe_db, minor, p.orientation_deg))


def example_receivers(p: Satellite, run: Run) -> list[Receiver]:
    """The user's beam, or if none is given, both of the Recommendation's."""
    if changed(p, _SHAPE):
        return [receiver(p, run)]
    return [
        _receiver(p, SatelliteBeam(beam.peak_gain_dbi, beam.beamwidth_deg, p.side_lobe_db))
        for beam in interference.BEAMS
    ]


def required_slot(p: Satellite) -> float:
    """The slot, where a study cannot do without one."""
    if p.slot is None:
        raise InputError("--slot is required: the satellite's longitude, as in -41 or 41W.")
    return p.slot


def aimed(p: Protected, run: Run, slot_deg: float, wanted: Place) -> Place:
    """Where the beam really points, with a warning if that is not where it was asked to."""
    aim = reference_point(slot_deg, wanted, p.min_elevation_deg)
    if aim == wanted:
        run.ignore("min_elevation_deg")
    else:
        elevation_deg = float(interference.slot_elevation_deg(slot_deg, wanted))
        notices.warn(
            f"The aim point {place(**wanted._asdict())} sees {slot_name(slot_deg)} at "
            f"{elevation_deg:.1f}° of elevation. As Annex 1 §2.1 says, it was moved to "
            f"{place(**aim._asdict())}, where that is {p.min_elevation_deg:g}°."
        )
    return aim


def beam_name(beam: SatelliteBeam) -> str:
    """``0.3° beam (55.0 dBi)``."""
    widths = " × ".join(f"{width:.3g}°" for width in dict.fromkeys(beam.widths_deg))
    return f"{widths} beam ({beam.peak_gain_dbi:.1f} dBi)"


def beam_summary(beam: SatelliteBeam) -> dict[str, float]:
    """The keys by which a summary gives a beam."""
    return {"beamwidth_deg": beam.beamwidth_deg, "gain_dbi": beam.peak_gain_dbi}


def against_criterion(level_db: float, criterion_db: float) -> str:
    """``-23.1 dB, 3.1 dB under the criterion of -20 dB``."""
    gap_db, side = abs(level_db - criterion_db), "over" if level_db > criterion_db else "under"
    level, gap = (f"{value:.{1 if gap_db >= 0.1 else 2}f} dB" for value in (level_db, gap_db))
    return f"{level}, {gap} {side} the criterion of {criterion_db:g} dB"
