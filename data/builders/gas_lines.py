"""The spectral lines of ITU-R P.676 Annex 1, Tables 1 and 2.

The package files them under edition 12. They reproduce the ITU's validation rows for edition 13.
"""

import pandas as pd

from builders.packages import Packages


def lines(packages: Packages, gas: str) -> pd.DataFrame:
    """The centre frequency and the six coefficients of each line of `oxygen` or `water_vapour`."""
    table = pd.read_csv(packages.file("itur", f"676/v12_lines_{gas}.txt"), skipinitialspace=True)
    return table.rename(columns={"f0": "frequency_ghz"})
