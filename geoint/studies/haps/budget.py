"""`geoint haps budget`: Annex 2."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np
from pandas import DataFrame

from geoint.core.errors import InputError
from geoint.core.wording import counted
from geoint.drawing.charts import draw_curves
from geoint.drawing.figures import Plot
from geoint.drawing.style import INK, VERMILION
from geoint.framework.parameters import Model, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.unused import as_typed, changed, refuse_unused
from geoint.methods.sf1601 import budget
from geoint.radio.decibels import to_db
from geoint.radio.satellite_beam import gain_from_beamwidth_dbi
from geoint.studies.haps.satellite import CRITERION_DB, NOISE_TEMPERATURE_K, state_band

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_STEPS = {
    "noise_dbw_mhz": "Noise N = kTB (eq. 5), dB(W/MHz)",
    "interference_dbw_mhz": "Interference I (eq. 6), dB(W/MHz)",
    "effective_gain_dbi": "Gain toward the platforms, dBi",
    "pfd_dbw_m2_mhz": "pfd at the orbit (eq. 7), dB(W/(m²·MHz))",
    "spreading_loss_db": "Spreading, dB(m²)",
    "total_eirp_dbw_mhz": "Total e.i.r.p. (eq. 8), dB(W/MHz)",
    "platform_count": "Platforms",
    "eirp_per_platform_dbw_mhz": "Allowed for each (eq. 10), dB(W/MHz)",
    "platform_eirp_dbw_mhz": "Sent by each, dB(W/MHz)",
    "margin_db": "Margin, dB",
    "platforms_that_fit": "Platforms that fit",
}
_PLATFORM = ("power_dbw", "bandwidth_mhz", "feeder_loss_db", "back_lobe_dbi")


class Platform(Model):
    """The platform (default: Annex 2's typical one)"""

    eirp_dbw_mhz: float | None = parameter(
        None, "its e.i.r.p. toward the arc, in place of the next four, dB(W/MHz)", ge=-100, le=100
    )
    power_dbw: float = parameter(budget.POWER_DBW, "transmitter power, dBW", ge=-50, le=100)
    bandwidth_mhz: float = parameter(budget.BANDWIDTH_MHZ, "its bandwidth, MHz", ge=1, le=10_000)
    feeder_loss_db: float = parameter(budget.FEEDER_LOSS_DB, "feeder loss, dB", ge=0, le=50)
    back_lobe_dbi: float = parameter(
        budget.BACK_LOBE_DBI, "antenna gain toward the arc, dBi", ge=-50, le=70
    )


class Budget(Platform):
    """The satellite (default: Annex 2's two examples)"""

    effective_gain_dbi: float | None = parameter(
        None, "its mean gain toward the platforms, dBi", ge=0, le=70
    )
    gain_dbi: float | None = parameter(None, "or its peak gain, dBi", ge=0, le=70)
    beamwidth_deg: float | None = parameter(
        None, "or its full 3 dB width, which gives the peak gain, degrees", ge=0.05, le=20
    )
    below_peak_db: float = parameter(
        budget.BELOW_PEAK_DB, "how far the mean gain lies under the peak, dB", ge=0, le=50
    )
    platform_count: int | None = parameter(
        None, "platforms in the beam (default: the examples' 100 and 3, or else 1)", ge=1, le=10**9
    )
    criterion_db: float = CRITERION_DB
    noise_temperature_k: float = NOISE_TEMPERATURE_K
    frequency_ghz: float = parameter(budget.FREQUENCY_GHZ, "frequency, GHz", ge=1, le=100)
    distance_km: float = parameter(
        budget.DISTANCE_KM, "from the platforms to the satellite, km", ge=35_000, le=44_000
    )


@study(Budget, example="geoint haps budget --beamwidth-deg 0.6 --platform-count 12")
def haps_budget(p: Budget, run: Run) -> Result:
    """The pfd and e.i.r.p. that a given I/N allows, step by step (SF.1601 Annex 2).

    Sets the allowance for one platform beside what a platform sends toward the arc, and gives the
    inverse: how many such platforms fit in the beam.
    """
    state_band(p.frequency_ghz)
    sent = _platform_eirp(p, run)
    cases = DataFrame(_case(p, name, *beam, sent) for name, beam in _beams(p, run).items())
    worst = cases.iloc[cases["margin_db"].argmin()]
    fit = int(cases["platforms_that_fit"].min())
    verdict = (
        f"A platform may send {worst['eirp_per_platform_dbw_mhz']:.1f} dB(W/MHz) toward the arc "
        f"and sends {sent:.1f}; {counted(fit, 'such platform')} would fit"
    )
    steps = DataFrame(
        {"step": _STEPS.values()}
        | {case["name"]: [_shown(case[key]) for key in _STEPS] for case in cases.to_dict("records")}
    )
    subtitle = f"I/N {p.criterion_db:g} dB; {p.noise_temperature_k:g} K; {p.frequency_ghz:g} GHz"
    return Result(
        verdict=f"{verdict}.",
        summary={
            **worst.drop("name").to_dict(),
            "criterion_db": p.criterion_db,
            "cases": cases,
        },
        tables={"budget": cases},
        brief=steps,
        figures={"budget": Plot(verdict, subtitle, lambda figure: _draw(figure, cases, sent))},
    )


def _shown(value: float) -> str:
    return f"{value:.2f}" if isinstance(value, float) else f"{value:,}"


def _platform_eirp(p: Budget, run: Run) -> float:
    if p.eirp_dbw_mhz is not None:
        refuse_unused(p, run, _PLATFORM, "with --eirp-dbw-mhz")
        return p.eirp_dbw_mhz
    return budget.platform_eirp_dbw_mhz(
        p.power_dbw,
        bandwidth_mhz=p.bandwidth_mhz,
        feeder_loss_db=p.feeder_loss_db,
        gain_dbi=p.back_lobe_dbi,
    )


def _beams(p: Budget, run: Run) -> dict[str, tuple[float, int]]:
    """The effective gain and the number of platforms of each case, by name."""
    given = changed(p, ["effective_gain_dbi", "gain_dbi", "beamwidth_deg"])
    if len(given) > 1:
        raise InputError(f"Give only one of {as_typed(p, given)}.")
    count = p.platform_count or 1
    if p.beamwidth_deg is not None:
        peak_dbi = float(gain_from_beamwidth_dbi(p.beamwidth_deg))
        return {f"{p.beamwidth_deg:g}° beam": (peak_dbi - p.below_peak_db, count)}
    if p.gain_dbi is not None:
        return {f"{p.gain_dbi:g} dBi beam": (p.gain_dbi - p.below_peak_db, count)}
    refuse_unused(p, run, ["below_peak_db"], "without --gain-dbi or --beamwidth-deg")
    if p.effective_gain_dbi is not None:
        return {f"{p.effective_gain_dbi:g} dBi effective": (p.effective_gain_dbi, count)}
    return {name: (gain, p.platform_count or n) for name, (gain, n) in budget.EXAMPLES.items()}


def _case(p: Budget, name: str, gain_dbi: float, count: int, sent: float) -> dict[str, object]:
    steps = budget.eirp_budget(
        gain_dbi,
        count,
        i_over_n_db=p.criterion_db,
        noise_temperature_k=p.noise_temperature_k,
        frequency_ghz=p.frequency_ghz,
        distance_km=p.distance_km,
    )
    margin_db = steps.eirp_per_platform_dbw_mhz - sent
    return {
        "name": name,
        "effective_gain_dbi": gain_dbi,
        "platform_count": count,
        **asdict(steps),
        "platform_eirp_dbw_mhz": sent,
        "margin_db": margin_db,
        "platforms_that_fit": steps.platforms_that_fit(sent),
        "passes": margin_db >= 0,
    }


def _draw(figure: "FigureBase", cases: DataFrame, sent: float) -> None:
    most = 3.0 * max(cases["platforms_that_fit"].max(), cases["platform_count"].max(), 3)
    counts = np.array([1, most])
    axes = figure.subplots()
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.axhline(sent, color=VERMILION, linestyle="--", label="Sent by a platform")
    allowed = cases["platform_count"], cases["eirp_per_platform_dbw_mhz"]
    axes.plot(*allowed, "o", color=INK, zorder=3, clip_on=False, label="Platforms in this study")
    lines = {
        f"Allowed: {name}": (counts, total - to_db(counts))
        for name, total in zip(cases["name"], cases["total_eirp_dbw_mhz"], strict=True)
    }
    draw_curves(
        axes, lines, ("Platforms in the beam", "e.i.r.p. toward the arc, dB(W/MHz)"), columns=2
    )
