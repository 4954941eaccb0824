"""What the results of the ground studies can rest on, with no useful worst case."""

from pathlib import Path

from pandas import DataFrame

from geoint.core.wording import listed
from geoint.framework.run import Run
from geoint.radio.judgement import Condition

IN_THE_REGION = Condition(
    "counting only the transmitters in the region",
    "The transmitters outside --within are not counted.",
)
_SMOOTH_EARTH = Condition(
    "on a smooth Earth",
    "The Earth is taken as smooth. A station on a hill can have much less loss. Give the terrain "
    "with --dem.",
)
_ANTENNAS = {
    "tx_antenna_height_m": "transmitting antenna",
    "rx_antenna_height_m": "receiving antenna",
}


def path_conditions(
    run: Run, *, tx_height_is_blank: bool, rx_height_is_blank: bool
) -> list[Condition]:
    """The conditions of a study's paths. A height is blank if some row of a table lacks it."""
    choice = run.parameters["propagation"]
    is_p452 = isinstance(choice, str) and choice == "p452"
    if not is_p452 and isinstance(choice, str | Path | DataFrame):
        return []  # free space, and a table of distances, know neither terrain nor heights

    conditions = []
    if is_p452 and not run.parameters["dem"]:
        conditions.append(_SMOOTH_EARTH)
    is_blank = zip(_ANTENNAS, (tx_height_is_blank, rx_height_is_blank), strict=True)
    assumed = [name for name, blank in is_blank if blank and not run.flags.given(name)]
    if assumed:
        conditions.append(_assumed_heights(run, assumed))
    return conditions


def within(radius_km: float, sentence: str) -> Condition:
    """The condition of a study that looked only so far."""
    return Condition(f"within {radius_km:,g} km", sentence)


def _assumed_heights(run: Run, names: list[str]) -> Condition:
    height_m = run.parameters[names[0]]  # both flags have the same default
    antennas = listed(f"a {_ANTENNAS[name]}" for name in names)
    return Condition(
        f"with an assumed antenna height of {height_m:g} m",
        f"The height of {antennas} is not given, and is taken as {height_m:g} m above ground. A "
        f"higher antenna can have much less loss. Give {run.flags.as_typed(names)}, or a column "
        "antenna_height_m.",
    )
