"""Basic transmission loss between two stations on the ground, by models that need no terrain.

P.452, which does, is the default of the ground studies. Add a row to `GROUND_LOSSES`, and they
offer it beside P.452.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError, nearest_spelling
from geoint.radio.plugins import checked_levels, function_of, name_of
from geoint.radio.propagation.losses import free_space_loss_db
from geoint.radio.propagation.slant import LossLike


@dataclass(frozen=True, eq=False)
class GroundPath:
    """Paths between stations on the ground. The arrays broadcast.

    Attributes
    ----------
    distance_km : array_like
        The distance along the ground, in km. It is above 0.
    frequency_ghz : array_like
        The frequency, in GHz.
    time_percent : array_like
        The percentage of time for which the loss may be lower than the model's.
    tx_lat, tx_lon, rx_lat, rx_lon : array_like
        The positions of the transmitter and the receiver, in degrees.
    tx_antenna_height_m, rx_antenna_height_m : array_like
        The heights of the antennas above the ground, in metres.
    """

    distance_km: Any
    frequency_ghz: Any
    time_percent: Any = 50.0
    tx_lat: Any = np.nan
    tx_lon: Any = np.nan
    rx_lat: Any = np.nan
    rx_lon: Any = np.nan
    tx_antenna_height_m: Any = np.nan
    rx_antenna_height_m: Any = np.nan


@dataclass(frozen=True, eq=False)
class GroundLoss:
    """A model of the basic transmission loss between ground stations. `ground_loss` makes one.

    Attributes
    ----------
    name : str
        What results call the model.
    function : function
        It takes a `GroundPath` and returns dB.
    """

    name: str
    function: Callable[[GroundPath], ArrayLike]

    def loss_db(self, path: GroundPath) -> Floats:
        """The whole basic transmission loss, including that in free space.

        Parameters
        ----------
        path : GroundPath
            The paths.

        Returns
        -------
        array
            The loss, in dB.
        """
        distance = np.broadcast_arrays(*map(np.asarray, vars(path).values()))[0]
        return checked_levels(self.function(path), distance, f"The loss model {self.name}", " km")


@dataclass(frozen=True, eq=False)
class GroundLossTable:
    """Basic transmission loss against distance, straight in the logarithm of the distance.

    Before the first point the loss falls as in free space. After the last it stays level.

    Parameters
    ----------
    distances_km : array_like
        Rising distances above 0, in km.
    losses_db : array_like
        The loss at each distance, in dB.
    """

    distances_km: ArrayLike
    losses_db: ArrayLike
    name = "table"

    def __post_init__(self) -> None:
        distances = np.atleast_1d(positive("distance_km", self.distances_km))
        if distances.shape != checked("loss_db", self.losses_db).shape or not distances.size:
            raise InputError("A loss table needs one loss at each of its distances.")
        if (np.diff(distances) <= 0).any():
            raise InputError("A loss table must give each distance once, in rising order.")

    def loss_db(self, path: GroundPath) -> Floats:
        """The basic transmission loss at each path's distance.

        Parameters
        ----------
        path : GroundPath
            The paths.

        Returns
        -------
        array
            The loss, in dB.
        """
        x, points = np.log10(path.distance_km), np.log10(self.distances_km)
        return np.interp(x, points, np.asarray(self.losses_db)) + 20 * np.minimum(x - points[0], 0)


def _free_space(path: GroundPath) -> Floats:
    return free_space_loss_db(path.distance_km, path.frequency_ghz)


GROUND_LOSSES: dict[str, Callable[[GroundPath], ArrayLike]] = {"free-space": _free_space}


def ground_loss(choice: LossLike) -> GroundLoss:
    """Make a model of terrestrial loss from a name, a table, a function or an object.

    Parameters
    ----------
    choice : str, GroundLossTable, function or object
        "free-space"; or a function that takes a `GroundPath` of arrays and returns the basic
        transmission loss in dB; or an object with such a method, named `loss_db`.

    Returns
    -------
    GroundLoss

    Examples
    --------
    >>> path = GroundPath(distance_km=1, frequency_ghz=1)
    >>> round(float(ground_loss("free-space").loss_db(path)), 2)
    92.45
    """
    if isinstance(choice, GroundLoss):
        return choice
    if not isinstance(choice, str):
        return GroundLoss(name_of(choice), function_of(choice, "loss_db"))
    if (name := choice.lower()) not in GROUND_LOSSES:
        raise InputError(
            f"There is no loss model {name!r}. The models that need no terrain are "
            f"{', '.join(GROUND_LOSSES)}.{nearest_spelling(name, GROUND_LOSSES)}"
        )
    return GroundLoss(name, GROUND_LOSSES[name])
