"""ITU-R F.1509-4 (2018): point-to-multipoint hubs and data relay satellites, 25.25-27.5 GHz."""

from geoint.methods.f1509.compliance import Findings, Rules, check_stations
from geoint.methods.f1509.hubs import Deployment, HubPattern, Uplinks
from geoint.methods.f1509.limits import Limits
from geoint.methods.f1509.patterns import HubAntenna, SubscriberAntenna, Tightest
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.methods.f1509.scan import GridPeak, grid_peak
from geoint.methods.f1509.stations import Stations

__all__ = [
    "PROTECTED_SLOTS_DEG",
    "Deployment",
    "Findings",
    "GridPeak",
    "HubAntenna",
    "HubPattern",
    "Limits",
    "Rules",
    "Stations",
    "SubscriberAntenna",
    "Tightest",
    "Uplinks",
    "check_stations",
    "grid_peak",
]
