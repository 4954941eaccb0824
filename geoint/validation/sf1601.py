"""The figures that SF.1601-2 prints."""

import numpy as np

from geoint.methods.sf1601 import Platforms, Receiver, SpotBeams, Uplink, budget, carrier, layouts
from geoint.methods.sf1601.flat_grid import GRIDS_KM, USUAL_ELEVATION_DEG, flat_grid_i_over_n_db
from geoint.methods.sf1601.interference import BEAMS, EIRP_DBW
from geoint.radio.satellite_beam import gain_from_beamwidth_dbi
from geoint.validation.figure import Figure

_ROUNDING_DB = 0.1  # the text works to one decimal
_ANNEX_1, _ANNEX_2, _ANNEX_3 = (f"Annex {number}, Appendix 1" for number in (1, 2, 3))
_BUDGET_STEPS = {
    "noise_dbw_mhz": ("noise, dB(W/MHz)", -141.61, -141.61),
    "interference_dbw_mhz": ("interference, dB(W/MHz)", -161.61, -161.61),
    "pfd_dbw_m2_mhz": ("pfd, dB(W/(m²·MHz))", -149.2, -165.6),
    "spreading_loss_db": ("spreading, dB(m²)", 162.1, 162.1),
    "total_eirp_dbw_mhz": ("total e.i.r.p., dB(W/MHz)", 12.92, -3.5),
    "eirp_per_platform_dbw_mhz": ("e.i.r.p. of one platform, dB(W/MHz)", -7.08, -8.27),
}


def figures() -> list[Figure]:
    """Every number and trend of the three appendices."""
    return [*_annex_1(), *_annex_2(), *_annex_3()]


def _annex_1() -> list[Figure]:
    found = []
    for beam, printed in zip(BEAMS, (55.0, 38.5), strict=True):
        name, gain = f"{beam.beamwidth_deg:g}° beam", gain_from_beamwidth_dbi(beam.beamwidth_deg)
        found.append(
            Figure(f"{_ANNEX_1}, Table 2", f"{name}: gain, dBi", printed, float(gain), 0.05)
        )
        for grid, offsets_km in GRIDS_KM.items():
            elevations = np.arange(USUAL_ELEVATION_DEG, 91)
            highest = float(flat_grid_i_over_n_db(offsets_km, Receiver(beam), elevations).max())
            label = f"{grid}, {name}: I/N from 20° of elevation up, dB"
            found.append(Figure(f"{_ANNEX_1} §4", label, -20, highest, 0, bound="at most"))
    reused = float(SpotBeams(count=397, reuse=4).eirp_dbw([[0, 0, 1]])[0])
    return [
        *found,
        Figure(
            f"{_ANNEX_1}, Table 1",
            "side-and-back e.i.r.p. of 397 beams, dBW",
            EIRP_DBW,
            reused,
            kind="not reproducible",
            reason="F.1569's beams are not printed; these are Annex 3's, on four channels",
        ),
    ]


def _annex_2() -> list[Figure]:
    found = []
    for case, (beam, example) in enumerate(budget.EXAMPLES.items()):
        steps = budget.eirp_budget(*example)
        found += [
            Figure(
                f"{_ANNEX_2} §{case + 2}",
                f"{beam}: {name}",
                printed[case],
                getattr(steps, key),
                _ROUNDING_DB,
            )
            for key, (name, *printed) in _BUDGET_STEPS.items()
        ]
    typical = {
        "on its axis, dBW": (17.7, budget.platform_eirp_dbw_mhz(gain_dbi=16.4, bandwidth_mhz=1)),
        "on its axis, dB(W/MHz)": (-4.0, budget.platform_eirp_dbw_mhz(gain_dbi=16.4)),
        "toward the arc, dB(W/MHz)": (-30.4, budget.platform_eirp_dbw_mhz()),
    }
    return found + [
        Figure(f"{_ANNEX_2} §4", f"a typical platform's e.i.r.p. {name}", *pair, _ROUNDING_DB)
        for name, pair in typical.items()
    ]


def _annex_3() -> list[Figure]:
    beams = SpotBeams()
    offsets_km = layouts.hexagon_km(carrier.RINGS, carrier.touching_spacing_km(beams.radius_km))
    zeros = np.zeros(len(offsets_km))
    platforms = Platforms(zeros, zeros, eirp_dbw_mhz=np.nan, beams=beams)
    found = []
    for beam in BEAMS:
        moving = carrier.MovingDeployment(platforms, offsets_km, Receiver(beam), Uplink(), 0.0)
        ratios = [moving.c_over_i_db(lat) for lat in range(0, 81, 10)]
        following, fixed = np.diff(ratios, axis=0).T
        name = f"{beam.beamwidth_deg:g}° beam (assumed layout): C/I's change in each 10° north, dB"
        found += [
            Figure(f"{_ANNEX_3} §3.1", f"case 1, {name}", 0, following.max(), 0, bound="at most"),
            Figure(f"{_ANNEX_3} §3.2", f"case 2, {name}", 0, fixed.min(), 0, bound="at least"),
        ]
    return found
