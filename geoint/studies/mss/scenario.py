"""The satellites' side of an mss study, and the account of what was examined."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.orbits import ElementSets, Orbits
from geoint.earth.orbits.states import DAY_S
from geoint.methods.m1143 import timing
from geoint.methods.m1143.downlink import Downlink
from geoint.methods.m1143.emission import Emission
from geoint.methods.m1143.months import MonthSearch
from geoint.methods.m1143.simulation import Mapper, Runner
from geoint.methods.m1143.stations import Equipment, Receiver, sea_horizon_deg
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.judgement import Condition, Outcome
from geoint.radio.limits.mss_downlinks import band_at

SIDES = {Outcome.FAILS: "over", Outcome.NOT_ASSESSED: "too near", Outcome.PASSES: "within"}
"""How a verdict places a level against its criterion."""
_NO_MONTH_SEARCH = Condition(
    "with no search for the worst month",
    "The worst month is not sought, and §3.2.2 asks that the objectives be met in every month. "
    "Leave out --no-worst-month.",
)
_FIRST_MONTH = Condition(
    "in the first 30 days",
    "Element sets are examined only in their first 30 days. Some of these orbits are eccentric, "
    "so a later month can be worse, when the perigee has moved. Describe the orbits in a TOML "
    "file to search ten years.",
)
_SAMPLED_MONTHS = Condition(
    "in the months that were sampled",
    "The traffic has a daily curve and the planes are few, so the months differ widely. Only a "
    "sample of them is simulated, and a rare month can be worse.",
)
_ASSUMED_BEAMS = Condition(
    "with assumed beams",
    "The preset's beams are invented, and the real ones can give more interference. Describe them "
    "in a TOML file, or give --emission mask.",
)
_ECCENTRIC = 0.01


@dataclass(frozen=True, eq=False)
class Sampling:
    """How time is to be sampled, as the flags of `Timing` give it."""

    kind: timing.Kind | None
    days: float | None
    target_percent: float
    max_days: float | None
    hits: float
    step_s: float | None
    seed: int
    worst_month: bool
    mapper: Mapper


@dataclass(frozen=True, eq=False)
class Scenario:
    """A downlink, how to sample it, and the settings that all receivers share."""

    downlink: Downlink
    sampling: Sampling
    receiver_settings: dict[str, float]
    mask_is_assumed: bool
    """Whether the mask stands in for beams that are declared, or that nobody gave."""
    beams_are_assumed: bool
    """Whether the levels come from a preset's beams."""
    _left_out: list[Condition] = field(default_factory=list)
    _schedules: dict[float, timing.Schedule] = field(default_factory=dict)
    _searches: dict[timing.Schedule, MonthSearch | None] = field(default_factory=dict)

    @property
    def orbits(self) -> Orbits:
        """The constellation's orbits."""
        return self.downlink.orbits

    def channels(self, like: Channel) -> list[Channel]:
        """The channels to examine for a receiver that is not tuned to one."""
        downlink, name = self.downlink, self.downlink.constellation.name
        given = downlink.frequency_mhz
        if given is None and not downlink.declared_mhz:
            raise InputError(f"{name} declares no frequency. Give --frequency-mhz.")
        if given is not None and len(downlink.declared_mhz) > 1:
            sentence = (
                f"Only {given:g} MHz is examined, but {name} declares "
                f"{_in_mhz(downlink.declared_mhz)}. Leave out --frequency-mhz to examine them all."
            )
            self._left_out.append(Condition(f"at {given:g} MHz only", sentence))
        found = downlink.channels(like)
        inside = [channel for channel in found if band_at(channel.frequency_mhz)]
        has_own = downlink.mask_1mhz or downlink.mask_4khz
        if downlink.follows_mask and not has_own and 0 < len(inside) < len(found):
            outside = [channel.frequency_mhz for channel in found if channel not in inside]
            sentence = (
                f"There is no mask at {_in_mhz(outside)}, which is outside M.1143's bands, so it "
                "is not examined. Give your own mask to examine it."
            )
            self._left_out.append(Condition("inside M.1143's bands", sentence))
            return inside
        return found

    def require_mask(self, channels: Sequence[Channel]) -> None:
        """If no channel has a mask, say so before the long run."""
        self.downlink.mask(max(channels, key=lambda each: bool(band_at(each.frequency_mhz))))

    def receiver(self, equipment: Equipment, channel: Channel, **place: float) -> Receiver:
        """A receiver with the study's horizon, polarisation advantage and noise temperature."""
        equipment.antenna.as_pattern()
        receiver = Receiver(equipment, channel, **place, **self.receiver_settings)
        if receiver.horizon_deg == 0 > sea_horizon_deg(receiver.height_m) + 0.1:
            notices.warn(
                "--horizon-deg 0 hides the satellites that a station above sea level sees below "
                "the horizontal. Leave it out, and the horizon follows from the height."
            )
        return receiver

    def runner(self, *receivers: Receiver) -> Runner:
        """A runner whose time step suits the most demanding of some receivers."""
        asked = self.sampling
        needed_s = min(
            timing.time_step_s(
                self.orbits,
                receiver.equipment.antenna.beamwidth_deg,
                elevation_deg=round(receiver.elevation_deg, 1),
                hits=asked.hits,
            )
            for receiver in receivers
        )
        step_s = asked.step_s or needed_s
        if step_s * timing.HITS > 2 * needed_s * asked.hits:
            notices.warn(
                "The time step is more than twice that of Appendix 3, so few samples fall in the "
                "main beam and the highest levels may be missed."
            )
        if step_s not in self._schedules:
            schedule = timing.plan(
                self.orbits, step_s, kind=asked.kind, days=asked.days, seed=asked.seed
            )
            if schedule.period_s < timing.GROUPS * step_s:
                raise InputError(
                    f"The run would have under {timing.GROUPS} steps of {step_s:.4g} s. "
                    "Give more --days, or a shorter step."
                )
            self._schedules[step_s] = schedule
        return Runner(self._schedules[step_s], asked.target_percent, asked.max_days, asked.mapper)

    def search(self, runner: Runner, emission: Emission) -> MonthSearch | None:
        """The search for the worst month, unless the study has none."""
        if self.sampling.worst_month and runner.schedule not in self._searches:
            self._searches[runner.schedule] = MonthSearch.for_run(self.orbits, runner, emission)
        return self._searches.get(runner.schedule)

    def conditions(self, schedule: timing.Schedule, channel: Channel) -> list[Condition]:
        """What a result rests on: the channels, the emission and the times that were examined."""
        found = list(self._left_out)
        if self.mask_is_assumed:
            sentence = (
                f"Every satellite of {self.downlink.constellation.name} is taken to be on the "
                "mask, and its own pfd may be higher. Describe its beams, with --emission beams."
            )
            found.append(Condition("with every satellite on the mask", sentence))
        if self.beams_are_assumed:
            found.append(_ASSUMED_BEAMS)
        is_element_sets = isinstance(self.orbits, ElementSets)
        if schedule.kind == "span":
            days = schedule.period_s / DAY_S
            span = "day" if days == 1 else f"{days:g} days"
            sentence = (
                f"The span covers only the first {span}, and a month can be worse than its mean. "
                "Leave out --days and --timing to search for the worst month."
            )
            return [*found, Condition(f"in the first {span}", sentence)]
        if is_element_sets and self.orbits.eccentricity.max() > _ECCENTRIC:
            found.append(_FIRST_MONTH)
        search = self.search(Runner(schedule), self.downlink.emission(channel))
        if search is None:
            found.append(_NO_MONTH_SEARCH)
        elif search.seasons_s:
            found.append(_SAMPLED_MONTHS)
        return found

    @property
    def longer_run(self) -> str:
        """The input that would narrow a result's confidence interval."""
        if self.sampling.days is not None or self.sampling.kind == "span":
            return "more --days"
        if self.sampling.max_days is not None:
            return "more --max-days"
        return "a smaller --convergence-percent"

    def report(
        self,
        schedule: timing.Schedule,
        days: float,
        error_percent: float,
        channels: Sequence[Channel],
        *examined: str,
    ) -> dict[str, Any]:
        """The summary's account of the run, with a warning if it has not converged."""
        target = self.sampling.target_percent
        if error_percent > target:
            cure = "--days" if schedule.kind == "span" else "--max-days"
            notices.warn(
                f"After {days:,.4g} days the result has converged to {error_percent:.3g} %, "
                f"not {target:g} %. Give a larger {cure}."
            )
        frequencies_mhz = sorted({channel.frequency_mhz for channel in channels})
        return {
            "frequencies_mhz": frequencies_mhz,
            "examined": [
                *examined,
                f"Channels: {_in_mhz(frequencies_mhz)}. {self._other_channels}",
                f"Time: {self._time_examined(schedule)}.",
            ],
            "convergence_percent": error_percent,
            "converged": error_percent <= target,
            "constellation": self.downlink.constellation.name,
            "satellites": len(self.orbits),
            "emission": "mask" if self.downlink.on_mask else "beams",
            "timing": schedule.kind,
            "step_s": schedule.step_s,
            "period_days": schedule.period_s / DAY_S,
            "simulated_days": days,
        }

    @property
    def _other_channels(self) -> str:
        if self.downlink.frequency_mhz is not None:
            return "The frequency was given, so no other was examined."
        return "No other channel that the receiver may use hears more of any beam."

    def _time_examined(self, schedule: timing.Schedule) -> str:
        if schedule.kind == "span":
            return f"only the first {schedule.period_s / DAY_S:g} days"
        if not self.sampling.worst_month:
            return (
                "the worst start of the repeat period"
                if schedule.sweep_deg
                else "only the long run"
            )
        dates = (
            "the 30 days from the start" if isinstance(self.orbits, ElementSets) else "ten years"
        )
        return f"the worst month of {dates}, with the ground track at every longitude"

    @property
    def caption(self) -> str:
        """The constellation in a phrase."""
        system = self.downlink.constellation
        traffic = type(self.downlink.traffic).__name__.removesuffix("Traffic")
        load = "random" if traffic == "Random" else traffic.upper()
        how = "on the mask" if self.downlink.on_mask else f"with beams and {load} traffic"
        how += f", less {system.averaging_db:g} dB for averaging" if system.averaging_db else ""
        return f"{system.name}, {counted(len(self.orbits), 'satellite')} {how}"


def _in_mhz(frequencies_mhz: Sequence[float]) -> str:
    return f"{listed((f'{mhz:.10g}' for mhz in sorted(frequencies_mhz)), 8)} MHz"
