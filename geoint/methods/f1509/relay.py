"""The data relay satellites that the Recommendation protects."""

from typing import NamedTuple

from geoint.methods.f1509.hubs import STUDY_A_EIRP_DBW_MHZ, STUDY_B_EIRP_DBW_MHZ
from geoint.radio.band import Band

BAND = Band.in_ghz(25.25, 27.5)
RELAY_GAIN_DBI = 58.0  # Annex 1 §2.1
PROTECTION_DBW_MHZ = -148.0  # SA.1155, as Annex 1 §1 quotes it
PROTECTION_TIME_PERCENT = 0.1  # of an orbit
SHARING_DBW_MHZ = -142.0  # Study B, §4


class SharingStudy(NamedTuple):
    """The values of one of Annex 1's two studies (§3.2 and §4.1)."""

    eirp_dbw_mhz: float
    threshold_dbw_mhz: float
    days: float
    step_s: float


STUDIES = {
    "A": SharingStudy(STUDY_A_EIRP_DBW_MHZ, PROTECTION_DBW_MHZ, 10.0, 1.0),
    "B": SharingStudy(STUDY_B_EIRP_DBW_MHZ, SHARING_DBW_MHZ, 30.0, 5.0),
}

# fmt: off
PROTECTED_SLOTS_DEG = (
    -174.0, -171.0, -170.0, -167.5, -164.2, -160.0, -139.0, -62.0, -49.0, -46.0, -44.0, -41.0,
    -32.0, -16.0, -12.0, 9.0, 10.6, 16.4, 16.8, 20.4, 21.5, 47.0, 59.0, 77.0, 80.0, 85.0, 89.0,
    90.75, 95.0, 113.0, 121.0, 133.0, 160.0, 167.0, 171.0, 176.8, 177.5,
)
"""Note 1: the positions of SA.1276-5."""
# fmt: on
