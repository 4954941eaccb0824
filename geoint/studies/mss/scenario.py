"""From flags to a constellation, its emission, a station and a schedule."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted
from geoint.earth.orbits import ElementSets, Orbits
from geoint.earth.orbits.states import DAY_S
from geoint.files.antenna_tables import read_gain_table
from geoint.files.constellations import read_constellation
from geoint.files.traffic import read_traffic
from geoint.framework.run import Run
from geoint.framework.unused import refuse_unused
from geoint.methods.m1143 import timing
from geoint.methods.m1143.beams import Payload
from geoint.methods.m1143.constellation import touching
from geoint.methods.m1143.emission import BeamEmission, Emission, MaskEmission
from geoint.methods.m1143.simulation import Runner
from geoint.methods.m1143.stations import Antenna, Equipment, Receiver
from geoint.methods.m1143.thresholds import Channel, threshold_mask
from geoint.methods.m1143.traffic import RandomTraffic, Traffic
from geoint.radio.limits.masks import PfdMask
from geoint.studies.mss.parameters import Radio, Satellites, pair

_SECOND_HAND = {"f1245": "F.1245", "f699": "F.699"}


class Scenario:
    """The satellites' side of a study. `months` is how long real elements must last."""

    def __init__(self, p: Satellites, run: Run, *, months: int = 0) -> None:
        self._p, self._run = p, run
        source = p.constellation
        self._system = read_constellation(source, run.use_file)
        self.name = self._system.name
        self.orbits = self._orbits(max(months * timing.MONTH_S, (p.days or 30) * DAY_S))
        self.kind = p.emission or ("beams" if self._system.payload else "mask")
        if self.kind == "beams" and self._system.payload is None:
            raise InputError(f"{source} describes no beams. Add [[beams]], or use --emission mask.")
        averaging_db = self._system.averaging_db if p.averaging_db is None else p.averaging_db
        self._averaging_db = averaging_db
        run.resolve(emission=self.kind, averaging_db=averaging_db)
        self._traffic = self._read_traffic()
        self._payloads: dict[PfdMask, Payload] = {}
        self._emissions: dict[Channel, Emission] = {}
        self._schedules: dict[float, timing.Schedule] = {}
        self.antenna = cache(Antenna)
        """Makes antennas, so that like ones share their tables."""
        self._masks_used: set[str] = set()
        self._check_timing()

    def _orbits(self, duration_s: float) -> Orbits:
        p, orbits = self._p, self._system.orbits
        if not isinstance(orbits, ElementSets):
            refuse_unused(p, self._run, ["start", "max_age_days"], "on ideal orbits")
            return orbits
        start = datetime.fromisoformat(p.start) if p.start else None
        sets = orbits.for_run(duration_s, start=start, max_age_days=p.max_age_days)
        self._run.resolve(start=sets.start.isoformat())
        return sets

    def _read_traffic(self) -> Traffic:
        p = self._p
        if self.kind == "mask":
            refuse_unused(p, self._run, ["traffic", "polarisation_db"], "with --emission mask")
            return RandomTraffic()
        self._state_beams()
        if p.traffic is None:
            text = "each beam is uniform in watts between mean and maximum, drawn at every step"
            notices.assume("random load", "assumed", text)
            return RandomTraffic(p.seed)
        clock_s = 0.0
        if isinstance(self.orbits, ElementSets):
            clock_s = self.orbits.start.timestamp() % DAY_S
        return read_traffic(
            p.traffic,
            self._run.reader,
            self._run.use_file,
            satellites=len(self.orbits),
            start_clock_s=clock_s,
        )

    def _state_beams(self) -> None:
        if isinstance(self._p.constellation, Path):
            text = "angle off nadir, and azimuth clockwise from the direction of flight from above"
            notices.assume("beam frame", "assumed", text)
            return
        level = (
            "scaled to touch the mask" if self._system.touches_mask else "at a second-hand level"
        )
        text = f"an invented layout of S.672 beams, {level} at full load; no operator's filing"
        notices.assume(f"{self.name} beams", "assumed", text)

    def _check_timing(self) -> None:
        p, run = self._p, self._run
        if p.days is not None and p.timing not in ("auto", "span"):
            raise InputError(
                f"--days sets a span of real time, so leave out --timing {p.timing}; "
                "or limit that run with --max-days."
            )
        if p.days is not None or p.timing == "span":
            refuse_unused(p, run, ["max_days"], "on a span, whose length is --days")
        if p.step_s is not None:
            refuse_unused(p, run, ["hits"], "with --step-s")

    @property
    def frequency_mhz(self) -> float:
        """The flag's frequency, or else the constellation's."""
        frequency_mhz = self._p.frequency_mhz or self._system.frequency_mhz
        if frequency_mhz is None:
            raise InputError(f"{self._p.constellation} gives no frequency. Give --frequency-mhz.")
        self._run.resolve(frequency_mhz=frequency_mhz)
        return frequency_mhz

    def mask(self, channel: Channel) -> PfdMask:
        """The user's mask for a kind of receiver, or else Appendix 5's."""
        name = "mask_4khz" if channel.analogue else "mask"
        self._masks_used.add(name)
        if points := sorted(map(pair, getattr(self._p, name))):
            return PfdMask(*zip(*points, strict=True))
        return threshold_mask(channel)

    def refuse_unused(self, names: Iterable[str], reason: str) -> None:
        """Refuse flags that would be ignored."""
        refuse_unused(self._p, self._run, names, reason)

    def refuse_unused_masks(self) -> None:
        """Refuse a mask that nothing asked for."""
        names = {"mask", "mask_4khz"} & self._run.parameters.keys()
        reason = "here: no receiver of that bandwidth takes its emission from a mask"
        self.refuse_unused(sorted(names - self._masks_used), reason)

    def emission(self, channel: Channel) -> Emission:
        """What the satellites send into a receiver's band."""
        if channel not in self._emissions:
            self._emissions[channel] = self._new_emission(channel)
        return self._emissions[channel]

    def _new_emission(self, channel: Channel) -> Emission:
        payload = self._system.payload
        if self.kind == "mask" or payload is None:
            return MaskEmission(self.mask(channel), channel, self._averaging_db)
        if self._system.touches_mask:
            mask = self.mask(channel)
            payload = self._payloads.get(mask) or touching(payload, self.orbits, mask, channel)
            self._payloads[mask] = payload
        emission = BeamEmission(payload, channel, self._traffic, self._averaging_db)
        if emission.is_silent:
            notices.warn(
                f"No beam of {self.name} overlaps the {channel.bandwidth_mhz:g} MHz at "
                f"{channel.frequency_mhz:g} MHz, so nothing interferes there."
            )
        return emission

    def receiver(self, equipment: Equipment, channel: Channel, **place: float) -> Receiver:
        """A receiver with the study's horizon, polarisation advantage and noise."""
        p, pattern = self._p, equipment.antenna.pattern
        if isinstance(pattern, str):
            source = _SECOND_HAND.get(pattern, "F.1336")
            notices.assume(f"{pattern} antenna", "second-hand", f"the pattern of {source}")
        return Receiver(
            equipment,
            channel,
            **place,
            horizon_deg=p.horizon_deg,
            polarisation_db=p.polarisation_db,
            reference_temperature_k=p.reference_temperature_k,
        )

    def runner(self, *receivers: Receiver) -> Runner:
        """A runner whose step suits the most demanding of some receivers."""
        p = self._p
        needed_s = min(
            timing.time_step_s(
                self.orbits,
                receiver.equipment.antenna.beamwidth_deg,
                elevation_deg=round(receiver.elevation_deg, 1),
                hits=p.hits,
            )
            for receiver in receivers
        )
        step_s = p.step_s or needed_s
        if step_s * timing.HITS > 2 * needed_s * p.hits:
            notices.warn(
                "The time step is over twice Appendix 3's, so passes through the main beam are "
                "thinly sampled and the highest levels may be missed."
            )
        if step_s not in self._schedules:
            kind = None if p.timing == "auto" else p.timing
            schedule = timing.plan(self.orbits, step_s, kind=kind, days=p.days, seed=p.seed)
            if schedule.period_s < timing.GROUPS * step_s:
                raise InputError(
                    f"The run would have under {timing.GROUPS} steps of {step_s:.4g} s. "
                    "Give more --days, or a shorter step."
                )
            self._schedules[step_s] = schedule
        return Runner(self._schedules[step_s], p.convergence_percent, p.max_days, self._run.chunks)

    def report(
        self, schedule: timing.Schedule, days: float, error_percent: float
    ) -> dict[str, Any]:
        """The summary's account of the run, with a warning if it has not converged."""
        target = self._p.convergence_percent
        if error_percent > target:
            cure = "--days" if schedule.kind == "span" else "--max-days"
            notices.warn(
                f"After {days:,.4g} days the result has converged to {error_percent:.3g} %, "
                f"not {target:g} %. Give {cure} with more."
            )
        if schedule.kind == "span":
            notices.note(
                "A span's convergence is judged from its ten parts, and cannot show a drift of "
                "the ground track that is slower than the span."
            )
        return {
            "convergence_percent": error_percent,
            "converged": error_percent <= target,
            "constellation": self.name,
            "satellites": len(self.orbits),
            "emission": self.kind,
            "timing": schedule.kind,
            "step_s": schedule.step_s,
            "period_days": schedule.period_s / DAY_S,
            "simulated_days": days,
        }

    @property
    def caption(self) -> str:
        """The constellation in a phrase."""
        traffic = type(self._traffic).__name__.removesuffix("Traffic")
        load = "random" if traffic == "Random" else traffic.upper()
        how = "on the mask" if self.kind == "mask" else f"with beams and {load} traffic"
        how += f", less {self._averaging_db:g} dB for averaging" if self._averaging_db else ""
        return f"{self.name}, {counted(len(self.orbits), 'satellite')} {how}"


def equipped(p: Radio, run: Run, reference: Equipment) -> Equipment:
    """A reference station with the flags' changes."""
    antenna = reference.antenna
    if isinstance(p.antenna, Path):
        refuse_unused(p, run, ["gain_dbi"], "with an antenna table, which gives the gain")
        table = read_gain_table(run.reader, p.antenna)
        if table.peak_gain_dbi <= 0:
            raise InputError(f"{p.antenna} peaks at {table.peak_gain_dbi:g}; give gains in dBi.")
        antenna = Antenna(table, table.peak_gain_dbi)
    else:
        if p.antenna not in (None, "f1245", "f699", antenna.pattern) and p.gain_dbi is None:
            raise InputError(f"--antenna {p.antenna} needs --gain-dbi.")
        gain_dbi = antenna.peak_gain_dbi if p.gain_dbi is None else p.gain_dbi
        antenna = Antenna(p.antenna or antenna.pattern, gain_dbi)
    if antenna.pattern != "sector":
        refuse_unused(p, run, ["sector_deg"], "on an antenna that is not a sector")
    return Equipment(
        replace(antenna, sector_deg=p.sector_deg),
        reference.feeder_loss_db if p.feeder_loss_db is None else p.feeder_loss_db,
        reference.noise_figure_db if p.noise_figure_db is None else p.noise_figure_db,
    )


def number(value: float) -> str:
    """``1,235``, ``117.6``, ``0.00108``: a figure for a title."""
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}" if value >= 100 else f"{value:.3g}"
