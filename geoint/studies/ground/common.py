"""The P.452 flags that the ground studies share."""

from typing import Annotated

from pydantic import AfterValidator

from geoint.core.errors import InputError
from geoint.framework.parameters import Model, parameter
from geoint.framework.radio_flags import GroundLossChoice, ground_loss_help, read_ground_loss
from geoint.framework.registry import EDITIONS
from geoint.framework.run import Run
from geoint.methods.ground import Conditions
from geoint.radio.propagation.p452 import Polarisation
from geoint.radio.propagation.p452.loss import FREQUENCY_RANGE_GHZ, TIME_RANGE_PERCENT
from geoint.radio.propagation.terrestrial import GroundLoss

EDITION = EDITIONS["ground"]
_ONLY_FOR_P452 = (
    *("worst_month", "polarisation", "pressure_hpa", "temperature_c", "tx_coast_km", "rx_coast_km"),
    *("dem", "dem_unit", "clutter", "clutter_kind", "delta_n", "n0", "refractivity_maps"),
)


def _within(limits: tuple[float, float], unit: str) -> AfterValidator:
    def check(value: float) -> float:
        if not limits[0] <= value <= limits[1]:
            raise InputError(
                f"{value:g} {unit} is outside the range of P.452, which holds from {limits[0]:g} "
                f"to {limits[1]:g} {unit}."
            )
        return value

    return AfterValidator(check)


Frequency = Annotated[float, _within(FREQUENCY_RANGE_GHZ, "GHz")]
TimePercent = Annotated[float, _within(TIME_RANGE_PERCENT, "%")]


class PathFlags(Model):
    """The path (P.452)"""

    time_percent: TimePercent = parameter(
        2.0,
        "percentage of time for which the loss may be lower than the result, from 0.001 to 50",
        standing="assumed",
    )
    worst_month: bool = parameter(
        False, "take that percentage as of the worst month, and not of an average year"
    )
    tx_antenna_height_m: float = parameter(
        30.0,
        "height of the transmitting antenna above ground, m",
        standing="assumed",
        gt=0,
        le=1000,
    )
    rx_antenna_height_m: float = parameter(
        30.0, "height of the receiving antenna above ground, m", standing="assumed", gt=0, le=1000
    )
    polarisation: Polarisation = parameter(
        "vertical", "polarisation; it matters only at low frequencies, mostly over sea"
    )
    pressure_hpa: float = parameter(1013.0, "pressure of the dry air, hPa", ge=300, le=1200)
    temperature_c: float = parameter(15.0, "temperature of the air, °C", ge=-90, le=60)
    tx_coast_km: float | None = parameter(
        None, "distance from the transmitter to the coast, km (default: from each path)", ge=0
    )
    rx_coast_km: float | None = parameter(
        None, "distance from the receiver to the coast, km (default: from each path)", ge=0
    )
    propagation: GroundLossChoice = parameter("p452", ground_loss_help())

    def conditions(self) -> Conditions:
        """The inputs that all paths share."""
        return Conditions(
            self.time_percent,
            self.worst_month,
            self.polarisation,
            self.pressure_hpa,
            self.temperature_c,
            self.tx_coast_km,
            self.rx_coast_km,
        )


def read_other_model(run: Run) -> GroundLoss | None:
    """The loss model that replaces P.452, if any. Flags that only P.452 uses are then refused."""
    model = read_ground_loss(run, "propagation")
    if model is not None:
        unused = [name for name in _ONLY_FOR_P452 if name in run.parameters]
        run.flags.refuse(unused, f"with the loss model {model.name}, which replaces P.452")
    return model


def time_in_words(conditions: Conditions) -> str:
    """Such as ``2 % of the year``."""
    period = "the worst month" if conditions.worst_month else "the year"
    return f"{conditions.time_percent:g} % of {period}"
