"""`geoint haps budget`: SF.1601 Annex 2."""

from dataclasses import asdict
from functools import partial
from typing import Any

from pandas import DataFrame

from geoint.core.wording import counted, listed
from geoint.drawing.plots.haps import budget_plot
from geoint.framework.flags import NotWith, OneOf, OnlyWith, rules
from geoint.framework.parameters import Model, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.verdict import Verdict
from geoint.methods.sf1601 import Budget, budget
from geoint.methods.sf1601.satellite import state_band
from geoint.radio.judgement import Condition, judge, rounded_down
from geoint.radio.satellite_beam import gain_from_beamwidth_dbi
from geoint.studies.haps.conditions import assumed, shortened
from geoint.studies.haps.satellite import CRITERION_DB, NOISE_TEMPERATURE_K, i_over_n_protection

_STEPS = {
    "noise_dbw_mhz": "Noise N = kTB (eq. 5), dB(W/MHz)",
    "interference_dbw_mhz": "Allowed interference I (eq. 6), dB(W/MHz)",
    "effective_gain_dbi": "Satellite gain toward the platforms, dBi",
    "pfd_dbw_m2_mhz": "Allowed pfd at the orbit (eq. 7), dB(W/(m²·MHz))",
    "spreading_loss_db": "Spreading loss, dB(m²)",
    "total_eirp_dbw_mhz": "Allowed total e.i.r.p. (eq. 8), dB(W/MHz)",
    "platform_count": "Platforms in the beam",
    "eirp_per_platform_dbw_mhz": "Allowed for each platform (eq. 10), dB(W/MHz)",
    "platform_eirp_dbw_mhz": "Sent by each platform, dB(W/MHz)",
    "margin_db": "Margin, dB",
    "platforms_that_fit": "Most platforms that meet the criterion",
}
_ALLOWED = ("total_eirp_dbw_mhz", "eirp_per_platform_dbw_mhz")
_TRANSMITTER = ("power_dbw", "bandwidth_mhz", "feeder_loss_db", "back_lobe_dbi")
_BEAM = ("effective_gain_dbi", "gain_dbi", "beamwidth_deg")


class Platform(Model):
    """The platform (default: the typical one of Annex 2)"""

    eirp_dbw_mhz: float | None = parameter(
        None, "the platform's e.i.r.p. density toward the arc, dB(W/MHz)", ge=-100, le=100
    )
    power_dbw: float = parameter(budget.POWER_DBW, "transmitter power, dBW", ge=-50, le=100)
    bandwidth_mhz: float = parameter(
        budget.BANDWIDTH_MHZ, "bandwidth of that power, MHz", ge=1, le=10_000
    )
    feeder_loss_db: float = parameter(budget.FEEDER_LOSS_DB, "feeder loss, dB", ge=0, le=50)
    back_lobe_dbi: float = parameter(
        budget.BACK_LOBE_DBI, "the platform's antenna gain toward the arc, dBi", ge=-50, le=70
    )

    flag_rules = rules(
        NotWith(_TRANSMITTER, "eirp_dbw_mhz"),
    )

    def sent_dbw_mhz(self) -> float:
        """What the platform sends toward the arc."""
        if self.eirp_dbw_mhz is not None:
            return self.eirp_dbw_mhz
        return budget.platform_eirp_dbw_mhz(
            self.power_dbw,
            bandwidth_mhz=self.bandwidth_mhz,
            feeder_loss_db=self.feeder_loss_db,
            gain_dbi=self.back_lobe_dbi,
        )


class EirpBudget(Platform):
    """The satellite (default: the two examples of Annex 2)"""

    effective_gain_dbi: float | None = parameter(
        None, "the satellite's mean gain toward the platforms, dBi", ge=0, le=70
    )
    gain_dbi: float | None = parameter(None, "the satellite's peak gain, dBi", ge=0, le=70)
    beamwidth_deg: float | None = parameter(
        None, "the beam's full 3 dB width, which gives its peak gain, degrees", ge=0.05, le=20
    )
    below_peak_db: float = parameter(
        budget.BELOW_PEAK_DB, "how far the mean gain lies below the peak gain, dB", ge=0, le=50
    )
    platform_count: int | None = parameter(
        None,
        "number of platforms in the beam (default: 100 and 3 in the examples, or else 1)",
        ge=1,
        le=10**9,
    )
    criterion_db: float = CRITERION_DB
    noise_temperature_k: float = NOISE_TEMPERATURE_K
    frequency_ghz: float = parameter(budget.FREQUENCY_GHZ, "frequency, GHz", ge=1, le=100)
    distance_km: float = parameter(
        budget.DISTANCE_KM, "distance from the platforms to the satellite, km", ge=35_000, le=44_000
    )

    flag_rules = rules(
        OneOf(_BEAM),
        OnlyWith("below_peak_db", ("gain_dbi", "beamwidth_deg")),
    )

    def beams(self) -> dict[str, tuple[float, int]]:
        """The effective gain and the number of platforms of each case, by name."""
        count = self.platform_count or 1
        if self.beamwidth_deg is not None:
            peak_dbi = float(gain_from_beamwidth_dbi(self.beamwidth_deg))
            return {f"{self.beamwidth_deg:g}° beam": (peak_dbi - self.below_peak_db, count)}
        if self.gain_dbi is not None:
            return {f"{self.gain_dbi:g} dBi beam": (self.gain_dbi - self.below_peak_db, count)}
        if self.effective_gain_dbi is not None:
            return {f"{self.effective_gain_dbi:g} dBi effective": (self.effective_gain_dbi, count)}
        examples = budget.EXAMPLES.items()
        return {name: (gain_dbi, self.platform_count or n) for name, (gain_dbi, n) in examples}

    def conditions(self, run: Run) -> list[Condition]:
        """What a budget takes from the annex's examples. Those examples alone have no condition."""
        if not run.flags.changed((*_BEAM, "platform_count", *Platform.model_fields)):
            return []
        conditions = []
        missing = [name for name in _TRANSMITTER if not run.flags.given(name)]
        if missing and self.eirp_dbw_mhz is None:
            sentence = (
                f"The annex's typical platform is used for {run.flags.as_typed(missing)}. Give "
                "your own values, or --eirp-dbw-mhz."
            )
            conditions.append(assumed("power", sentence))
        if not run.flags.given(_BEAM):
            sentence = "The beams are the annex's two examples. Give --beamwidth-deg or --gain-dbi."
            conditions.append(assumed("satellite beam", sentence))
        if self.platform_count is None:
            counts = listed(count for _, count in self.beams().values())
            sentence = f"The number of platforms is taken as {counts}. Give --platform-count."
            conditions.append(assumed("number of platforms", sentence))
        return shortened(conditions)


@study(
    EirpBudget,
    example="geoint haps budget --beamwidth-deg 0.6 --platform-count 12",
    main=("beamwidth_deg", "gain_dbi", "platform_count", "eirp_dbw_mhz", "criterion_db"),
)
def haps_budget(p: EirpBudget, run: Run) -> Result:
    """Find the pfd and e.i.r.p. that a given I/N allows, step by step (SF.1601 Annex 2).

    Compares the e.i.r.p. that one platform may send toward the geostationary arc with what it
    does send, and says how many such platforms the satellite's beam can hold.
    """
    state_band(p.frequency_ghz)
    sent, beams = p.sent_dbw_mhz(), p.beams()
    steps_for = partial(
        budget.eirp_budget,
        i_over_n_db=p.criterion_db,
        noise_temperature_k=p.noise_temperature_k,
        frequency_ghz=p.frequency_ghz,
        distance_km=p.distance_km,
    )
    rows = [_case(name, *beam, steps_for(*beam), sent) for name, beam in beams.items()]
    cases = DataFrame(rows)
    judgement = judge(cases["margin_db"])
    cases = cases.assign(result=judgement.result, passes=judgement.passes)
    worst = cases.iloc[judgement.worst_first()[0]]
    allowed = rounded_down(worst["eirp_per_platform_dbw_mhz"], decimals=1)
    finding = (
        f"A platform may send {allowed:.1f} dB(W/MHz) toward the arc "
        f"and sends {sent:.1f}; "
        f"{counted(cases['platforms_that_fit'].min(), 'such platform')} would fit in the beam"
    )
    protection = i_over_n_protection(p.criterion_db, p.frequency_ghz)
    verdict = Verdict(finding, str(protection), judgement.provided(*p.conditions(run)))

    steps = {row["name"]: [_shown(key, row[key]) for key in _STEPS] for row in rows}
    budgets = {row["name"]: (row["total_eirp_dbw_mhz"], row["platform_count"]) for row in rows}
    subtitle = f"{verdict.subtitle} The noise temperature is {p.noise_temperature_k:g} K."
    return Result(
        verdict=verdict.sentence,
        summary={
            **worst.drop("name").to_dict(),
            **verdict.summary,
            "criterion_db": p.criterion_db,
            "cases": cases,
        },
        tables={"budget": cases},
        brief=DataFrame({"step": _STEPS.values(), **steps}),
        figures={"budget": budget_plot(verdict.sentence, subtitle, budgets, sent)},
    )


def _shown(key: str, value: float) -> str:
    if key in _ALLOWED:
        value = float(rounded_down(value))
    return f"{value:.2f}" if isinstance(value, float) else f"{value:,}"


def _case(name: str, gain_dbi: float, count: int, steps: Budget, sent: float) -> dict[str, Any]:
    return {
        "name": name,
        "effective_gain_dbi": gain_dbi,
        "platform_count": count,
        **asdict(steps),
        "platform_eirp_dbw_mhz": sent,
        "platforms_that_fit": steps.platforms_that_fit(sent),
        "margin_db": steps.eirp_per_platform_dbw_mhz - sent,
    }
