"""The pfd at one place against the coordination threshold: the keys, the table and the chart."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geoint.core import notices
from geoint.drawing.figures import Plot
from geoint.drawing.plots import mss as plots
from geoint.framework.geography import Geography
from geoint.methods.m1143.appendix5 import PfdTest, pfd_tests
from geoint.methods.m1143.downlink import Downlink
from geoint.methods.m1143.stations import Receiver
from geoint.radio.judgement import judge

EXAMINED = "The pfd of one satellite, with every beam at its maximum."


@dataclass(frozen=True, eq=False)
class PfdCheck:
    """The test of the pfd that has the least margin at a station, in its reference bandwidth."""

    test: PfdTest | None

    @classmethod
    def at(cls, station: Receiver, downlink: Downlink, geography: Geography) -> "PfdCheck":
        """Test every channel, and warn of a limit that is exceeded."""
        edges_deg, is_analogue = np.full(2, station.lat), station.channel.analogue
        wide, narrow = (
            pfd_tests(downlink, edges_deg, station, analogue=kind) for kind in (False, True)
        )
        for test in wide + narrow:
            if (
                test.is_limit
                and test.mask
                and judge(test.margins_db[0]).fails
                and _holds(test, station, geography)
            ):
                notices.warn(
                    f"The pfd is {-test.margins_db[0]:.1f} dB over the {test.name} "
                    f"({test.mask.source or 'your own mask'}). Meeting M.1143's criteria does not "
                    "excuse that."
                )
        tests = [t for t in (narrow if is_analogue else wide) if t.mask and not t.administration]
        return cls(min(tests, key=lambda test: test.margins_db[0], default=None))

    @property
    def margin_db(self) -> float:
        """The threshold less the pfd; infinite if no satellite is heard, NaN with no threshold."""
        return float(self.test.margins_db[0]) if self.test else np.nan

    @property
    def summary(self) -> dict[str, Any]:
        """The keys of the summary."""
        return {"pfd_margin_db": self.margin_db, "pfd_over_threshold": judge(self.margin_db).fails}

    def outputs(self, caption: str) -> tuple[dict[str, pd.DataFrame], dict[str, Plot]]:
        """The table and the chart, with the worst case in each degree of arrival."""
        if (test := self.test) is None or test.mask is None:
            return {}, {}
        fine = pd.DataFrame(
            {"pfd": test.pfd.pfd_db[0], "margin": test.pfd.margins_db(test.mask)[0]}
        )
        degrees = fine.groupby(np.floor(test.pfd.arrival_deg).clip(max=89) + 0.5)
        rows = degrees.agg({"pfd": "max", "margin": "min"}).query("pfd > -inf")
        arrival_deg, margin_db = rows.index.to_numpy(float), rows["margin"].to_numpy()
        unit = "4khz" if test.channel.analogue else "mhz"
        table = {
            "arrival_deg": arrival_deg,
            f"pfd_dbw_m2_{unit}": rows["pfd"].to_numpy(),
            f"threshold_dbw_m2_{unit}": test.mask.limit_db(arrival_deg),
            "margin_db": margin_db,
        }
        plot = plots.pfd_by_arrival(caption, test.pfd, test.mask, test.channel)
        return {"pfd": pd.DataFrame(table)}, {"pfd": plot}


def _holds(test: PfdTest, station: Receiver, geography: Geography) -> bool:
    if not test.administration:
        return True
    place = shapely.Point(station.lon, station.lat)
    own = geography.territories.at(lat=station.lat, lon=station.lon)
    return bool(own == test.administration and shapely.intersects(test.area, place))
