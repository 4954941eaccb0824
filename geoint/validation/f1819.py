"""The printed figures of F.1819."""

import numpy as np

from geoint.methods import f1819
from geoint.radio.antennas import sa509_gain_dbi
from geoint.radio.decibels import to_db
from geoint.validation.figure import Figure

_LATITUDE = 45.0  # the text's Earth is round, and this is the mean curvature
_FIT = "The e.i.r.p., the altitude and two constants of eq. 3 are not printed, and are fitted."
_UNIT = "dB(W/(m²·MHz))"


def figures() -> list[Figure]:
    """Annex 1 §2.2 and §2.6."""
    eirp, scintillation = float(f1819.unwanted_eirp_dbw_mhz()), f1819.Scintillation()
    path = f1819.paths_along([50.0, 200.0, 500.0], 45.0, site_lat=_LATITUDE)
    steady, peak = path.spfd_dbw_m2_mhz(eirp), path.spfd_dbw_m2_mhz(eirp, scintillation)
    threshold = float(f1819.threshold_dbw_m2_mhz())
    bands = f1819.exceeding_bands_km(
        site_lat=_LATITUDE,
        site_height_km=0.0,
        altitude_km=f1819.FITTED_ALTITUDE_KM,
        unwanted_eirp_dbw_mhz=eirp,
        threshold_dbw_m2_mhz=threshold,
        scintillation=scintillation,
    )
    per_hz = float(f1819.threshold_dbw_m2_mhz(0.0) - to_db(1e6))
    fitted = (
        (f"Level at 50 km, {_UNIT}", -176.3, steady[0], 0.7),
        (f"Level at 500 km, {_UNIT}", -236.6, steady[2], 0.7),
        (f"With scintillation at 50 km, {_UNIT}", -172.0, peak[0], 0.7),
        (f"With scintillation at 500 km, {_UNIT}", -212.5, peak[2], 0.7),
        ("Elevation at 200 km, °", 5.0, path.elevation_deg[1], 0.5),
    )
    return [
        Figure("§2.2", "Threshold at 0 dBi, dB(W/(m²·Hz))", -209, per_hz, 0.05),
        Figure("§2.2", f"Threshold at 15 dBi, {_UNIT}", -164, threshold, 0.05),
        Figure("§2.2", "Side lobe at 5°, dBi", 15, float(sa509_gain_dbi(5.0)), 0.5),
        Figure("§2.2", "Side lobe at 19.05°, dBi", 0, float(sa509_gain_dbi(19.05)), 0.05),
        *(Figure("§2.6", *figure, "calibrated", _FIT) for figure in fitted),
        Figure(
            "§2.6",
            "Least separation with scintillation, km",
            51,
            float(np.max(bands, initial=0.0)),
            kind="not reproducible",
            reason="It does not follow from the text's own levels, which leave 8 dB to spare at "
            "50 km.",
        ),
        Figure(
            "§2.6",
            "Array gain factor",
            2,
            None,
            kind="not reproducible",
            reason="It needs F.1500's antennas, which we lack. geoint takes the printed 2.",
        ),
    ]
