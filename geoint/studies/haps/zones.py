"""`geoint haps zones`: where the criterion of Annex 1 is broken."""

from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.unused import refuse_unused
from geoint.studies.common.slot_view import WORST_CASE_DB
from geoint.studies.haps.deployment import place_of, read_deployment
from geoint.studies.haps.emission import PLATFORMS, Emission, transmitters
from geoint.studies.haps.satellite import Protected, aimed, receiver
from geoint.studies.haps.zones_aim import aim_zones
from geoint.studies.haps.zones_arc import along_arc
from geoint.studies.haps.zones_case import Case
from geoint.studies.haps.zones_deployment import deployment_zones


class Zones(Protected, Emission):
    """The zones"""

    worst_case_db: float = WORST_CASE_DB
    step_deg: float = parameter(
        1.0, "with no --slot, the step along the arc, degrees", ge=0.01, le=20
    )


@study(Zones, example="geoint haps zones data/inputs/haps_platforms.csv --slot 13E")
def haps_zones(p: Zones, run: Run) -> Result:
    """Where a satellite beam may not be aimed, or platforms deployed (SF.1601 Annex 1).

    What is left out is what varies.

    With --slot alone: the ground points at which that satellite's beam may not be aimed, and its
    worst aim.

    With --slot and an aim point: where the centre of the deployment, moved as one body, would
    break the criterion for that fixed beam.

    With no --slot: I/N along the whole visible arc, with each satellite aimed at the aim point,
    or if none is given, wherever is worst.

    --within keeps the platforms inside it, and cuts the zones to it.
    """
    aim = place_of(p, "aim")
    frame, centre = read_deployment(p, run, PLATFORMS, aim)
    case = Case(run, frame, centre, transmitters(p, run, frame), receiver(p, run), p.criterion_db)
    if aim is None:
        refuse_unused(p, run, ["min_elevation_deg"], "without an aim point")
    if p.slot is None:
        refuse_unused(p, run, ["worst_case_db"], "without --slot")
        return along_arc(case, aim, p.min_elevation_deg, p.step_deg)
    refuse_unused(p, run, ["step_deg"], "with --slot: zones find their own step")
    if aim is None:
        return aim_zones(case, p.slot, p.worst_case_db)
    return deployment_zones(case, p.slot, aimed(p, run, p.slot, aim), p.worst_case_db)
