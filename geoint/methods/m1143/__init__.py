"""ITU-R M.1143-3: non-geostationary mobile satellites against fixed links, 1 to 3 GHz.

A simulation passes down one line. `timing` picks the time steps, `fixes` places the satellites,
`sightings` keeps those that a receiver sees, and `emission` and `reception` work out eq. 1. A
`Recorder` keeps `Statistics`, and a `Runner` adds periods until the result has converged.
"""

from geoint.methods.m1143.beams import Beam, Levels, Payload
from geoint.methods.m1143.constellation import Constellation, preset
from geoint.methods.m1143.emission import BeamEmission, MaskEmission
from geoint.methods.m1143.fdp import scan_azimuths
from geoint.methods.m1143.simulation import Runner
from geoint.methods.m1143.stations import REFERENCE_STATIONS, Antenna, Equipment, Receiver
from geoint.methods.m1143.thresholds import Channel, threshold_mask
from geoint.methods.m1143.timing import plan, time_step_s

__all__ = [
    "REFERENCE_STATIONS",
    "Antenna",
    "Beam",
    "BeamEmission",
    "Channel",
    "Constellation",
    "Equipment",
    "Levels",
    "MaskEmission",
    "Payload",
    "Receiver",
    "Runner",
    "plan",
    "preset",
    "scan_azimuths",
    "threshold_mask",
    "time_step_s",
]
