"""ITU-R M.1143-3: non-geostationary mobile satellites against fixed links, 1 to 3 GHz.

A simulation passes down one line. `timing` picks the time steps, `fixes` places the satellites,
`sightings` keeps those that a receiver sees, and `emission` and `reception` work out eq. 1. A
`Recorder` keeps `Statistics`, and a `Runner` adds periods until the result has converged.
"""

from geoint.methods.m1143.beams import Beam, Levels, Payload
from geoint.methods.m1143.constellation import Constellation, preset
from geoint.methods.m1143.downlink import Downlink
from geoint.methods.m1143.emission import BeamEmission, Flux, MaskEmission
from geoint.methods.m1143.fdp import AzimuthScan, StationResult, assess_station, scan_azimuths
from geoint.methods.m1143.fixes import Positions
from geoint.methods.m1143.pfd import HighestPfd, highest_pfd
from geoint.methods.m1143.sightings import VisibleSatellites
from geoint.methods.m1143.simulation import Job, Runner, Sample
from geoint.methods.m1143.stations import REFERENCE_STATIONS, Antenna, Equipment, Lookup, Receiver
from geoint.methods.m1143.tally import Statistics
from geoint.methods.m1143.thresholds import Channel, threshold_mask
from geoint.methods.m1143.timing import Schedule, TimeSteps, plan, time_step_s
from geoint.methods.m1143.traffic import CdmaTraffic, DailyCurve, RandomTraffic, TdmaTraffic
from geoint.methods.m1143.traffic.tdma import Allocation
from geoint.methods.m1143.watches import Recorder
from geoint.radio.statistics import Exceedance, LevelHistogram

__all__ = [
    "REFERENCE_STATIONS",
    "Allocation",
    "Antenna",
    "AzimuthScan",
    "Beam",
    "BeamEmission",
    "CdmaTraffic",
    "Channel",
    "Constellation",
    "DailyCurve",
    "Downlink",
    "Equipment",
    "Exceedance",
    "Flux",
    "HighestPfd",
    "Job",
    "LevelHistogram",
    "Levels",
    "Lookup",
    "MaskEmission",
    "Payload",
    "Positions",
    "RandomTraffic",
    "Receiver",
    "Recorder",
    "Runner",
    "Sample",
    "Schedule",
    "StationResult",
    "Statistics",
    "TdmaTraffic",
    "TimeSteps",
    "VisibleSatellites",
    "assess_station",
    "highest_pfd",
    "plan",
    "preset",
    "scan_azimuths",
    "threshold_mask",
    "time_step_s",
]
