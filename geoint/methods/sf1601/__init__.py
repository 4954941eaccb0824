"""ITU-R SF.1601-2 (2006): HAPS downlinks into geostationary uplinks at 27.5-28.35 GHz."""

from geoint.methods.sf1601.budget import Budget, eirp_budget
from geoint.methods.sf1601.carrier import CarrierRatio, Uplink, carrier_over_interference
from geoint.methods.sf1601.interference import Platforms, Receiver, reference_point
from geoint.methods.sf1601.layouts import Place
from geoint.methods.sf1601.spot_beams import SpotBeams

__all__ = [
    "Budget",
    "CarrierRatio",
    "Place",
    "Platforms",
    "Receiver",
    "SpotBeams",
    "Uplink",
    "carrier_over_interference",
    "eirp_budget",
    "reference_point",
]
