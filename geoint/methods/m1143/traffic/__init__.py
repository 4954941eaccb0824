"""How loaded each beam is (Annex 1 Appendix 2).

A load runs from 0, the least, through 1, the mean, to 2, the greatest. Each model gives one for
every beam at every position, of shape (beams, positions).
"""

from geoint.methods.m1143.traffic.cdma import CdmaTraffic
from geoint.methods.m1143.traffic.daily import DailyCurve
from geoint.methods.m1143.traffic.default import RandomTraffic
from geoint.methods.m1143.traffic.tdma import TdmaTraffic

Traffic = RandomTraffic | TdmaTraffic | CdmaTraffic

__all__ = ["CdmaTraffic", "DailyCurve", "RandomTraffic", "TdmaTraffic", "Traffic"]
