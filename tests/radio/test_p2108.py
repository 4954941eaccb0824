"""P.2108-1 against NTIA's test data, which are printed to 0.1 dB."""

import pandas as pd
import pytest

from geoint.core.errors import InputError
from geoint.radio.propagation import p2108


def height_gain(f, antenna, street, clutter, kind):
    return p2108.height_gain_clutter_loss_db(
        f, antenna, clutter, street_width_m=street, open_ground=kind <= 2
    )


@pytest.mark.parametrize(
    ("name", "model", "valid"),
    [
        ("HeightGainTerminalCorrection", height_gain, 18),
        ("TerrestrialStatistical", p2108.terrestrial_clutter_loss_db, 7),
        ("AeronauticalStatistical", p2108.slant_clutter_loss_db, 7),
    ],
)
def test_every_ntia_row_is_met_or_refused(samples, name, model, valid):
    rows = pd.read_csv(samples / f"p2108/{name}ModelTestData.csv")
    assert (rows["rtn"] == 0).sum() == valid
    for *arguments, fault, loss_db in rows.itertuples(index=False):
        if fault:
            with pytest.raises(InputError):
                model(*arguments)
        else:
            assert model(*arguments) == pytest.approx(loss_db, abs=0.05)
