"""The constellations of `ras epfd`: their flags, turned into orbits and emissions."""

from datetime import datetime, timedelta
from functools import cache, partial
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.orbits import ElementSets, Orbits
from geoint.earth.orbits.element_sets import MAX_AGE_DAYS, epoch_moment, satellite_ids
from geoint.earth.orbits.states import DAY_S
from geoint.files.constellations import PRESETS, read_constellation
from geoint.framework.flags import OneOf, OnlyWith, rules
from geoint.framework.parameters import Model, flag, name_or_file, parameter
from geoint.framework.radio_flags import (
    AnyMask,
    RoundPatternChoice,
    named_mask,
    pattern_help,
    read_mask,
    read_pattern,
    settings_taken,
)
from geoint.framework.run import Run
from geoint.methods.s1586 import Emission, eirp_from_field_dbw
from geoint.methods.s1586.emission import MEASUREMENT_KHZ
from geoint.methods.s1586.tracks import perigee_moves_on, usual_days
from geoint.radio.limits import Threshold
from geoint.studies.common.orbits import Moment
from geoint.studies.ras.epfd_result import System


class Satellites(Model):
    """The satellites. Give each emission flag once for all constellations, or once for each"""

    constellation: tuple[Annotated[str | Path, name_or_file(PRESETS)], ...] = parameter(
        ..., f"{', '.join(PRESETS)}, or a TOML, TLE or OMM file", min_length=1
    )
    eirp_dbw: tuple[float, ...] = parameter(
        (),
        "each satellite's e.i.r.p. in the bandwidth of the threshold, dBW. Give one value for all "
        "constellations, or one for each",
    )
    field_dbuv_m: tuple[float, ...] = parameter(
        (), "in place of that: the field strength of unintended radiation at 10 m, dB(µV/m)"
    )
    measurement_khz: float = parameter(
        MEASUREMENT_KHZ, "the bandwidth in which that field strength is measured, kHz", gt=0
    )
    pattern: tuple[RoundPatternChoice, ...] = parameter(
        (),
        pattern_help("the satellites' gain against the angle off nadir", is_round=True)
        + ". --eirp-dbw is then the peak (default: isotropic)",
    )
    satellite_gain_dbi: tuple[Annotated[float, Field(ge=0, le=80)], ...] = parameter(
        (), "the peak gain that sets the shape of a named --pattern, dBi"
    )
    mask: tuple[Annotated[AnyMask, named_mask(())], ...] = parameter(
        (),
        "in place of an e.i.r.p.: a table of arrival_deg and pfd_dbw_m2, one satellite's pfd in "
        "the bandwidth of the threshold",
        metavar="FILE",
    )
    avoidance_deg: float = parameter(
        0.0, "satellites are off within this angle of the telescope's axis, degrees", ge=0, le=90
    )
    start: Moment | None = parameter(
        None, "for TLE and OMM files, the start in UTC (default: the file's newest epoch)"
    )
    max_age_days: float | None = parameter(
        None,
        "leave out element sets that are further than this from the start, days (default: keep "
        "them, because those satellites still radiate)",
        gt=0,
    )

    flag_rules = rules(
        OneOf(("eirp_dbw", "field_dbuv_m", "mask"), required="what each satellite radiates"),
        OnlyWith("measurement_khz", "field_dbuv_m"),
        OnlyWith("pattern", "eirp_dbw"),
        OnlyWith("satellite_gain_dbi", "pattern"),
    )

    def systems(self, run: Run, threshold: Threshold, days: float | None) -> list[System]:
        """Each constellation with its emission. Start times are to be drawn from `days`."""
        read = [
            read_constellation(source, partial(_use_file, run, number))
            for number, source in enumerate(self.constellation, 1)
        ]
        if not any(isinstance(item.orbits, ElementSets) for item in read):
            run.flags.refuse(("start", "max_age_days"), "without a TLE or OMM file")
        if with_beams := [item.name for item in read if item.payload is not None]:
            notices.note(f"Only the orbits of {listed(with_beams)} are used, and not the beams.")
        names = [item.name for item in read]
        names = [
            f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)
        ]
        systems, fields = [], self._for_each("field_dbuv_m")
        for name, item, emission, field in zip(
            names, read, self._emissions(run, threshold), fields, strict=True
        ):
            span_days = days or usual_days(item.orbits)
            orbits, left_out = self._usable(name, item.orbits, span_days, threshold.integration_s)
            if days is None and perigee_moves_on(orbits, span_days):
                notices.warn(
                    f"{name} has eccentric orbits. The result holds for the places that their "
                    f"perigees take in {span_days:g} days. Give --days to look further ahead."
                )
            systems.append(System(name, orbits, emission, field, left_out))
        return systems

    def _usable(
        self, name: str, orbits: Orbits, days: float, integration_s: float
    ) -> tuple[Orbits, int]:
        """The satellites that can be followed, and the number of the others."""
        if not isinstance(orbits, ElementSets):
            return orbits, 0
        sets = orbits.for_run(
            days * DAY_S + integration_s,
            start=datetime.fromisoformat(self.start) if self.start else None,
            max_age_days=self.max_age_days or np.inf,
        )
        notices.note(f"{name} is followed for {days:g} days from {sets.start:%Y-%m-%d %H:%M} UTC.")
        ages = (abs(epoch_moment(epoch) - sets.start) for epoch in sets.epoch_days)
        if old := sum(age > timedelta(days=MAX_AGE_DAYS) for age in ages):
            notices.warn(
                f"{name} has {counted(old, 'element set')} more than {MAX_AGE_DAYS:g} days from "
                "the start. Such a set gives a typical orbit, and not the satellite's true place."
            )
        return sets, len(np.unique(satellite_ids(orbits))) - len(sets)

    def _items(self, name: str) -> list[int]:
        """For each constellation, which value of a repeated flag it takes."""
        given, count = len(getattr(self, name)), len(self.constellation)
        if given not in (1, count):
            raise InputError(
                f"{flag(name)} is given {given} times for {counted(count, 'constellation')}. Give "
                "it once for all of them, or once for each, in the same order."
            )
        return list(range(given)) * (count // given)

    def _for_each(self, name: str) -> list[float | None]:
        values = getattr(self, name)
        return (
            [values[n] for n in self._items(name)] if values else [None] * len(self.constellation)
        )

    def _emissions(self, run: Run, threshold: Threshold) -> list[Emission]:
        if self.mask:
            read = cache(partial(read_mask, run, "mask", column="pfd_dbw_m2"))
            return [Emission(mask=read(item=item)) for item in self._items("mask")]
        if self.field_dbuv_m:
            if np.isnan(threshold.bandwidth_mhz):
                raise InputError(
                    "--field-dbuv-m needs the bandwidth of your threshold: give --bandwidth-mhz."
                )
            notices.assume(
                "field_dbuv_m",
                "assumed",
                f"the radiation is isotropic, and fills all {threshold.bandwidth_mhz:g} MHz",
            )
            widths = {
                "bandwidth_mhz": threshold.bandwidth_mhz,
                "measurement_khz": self.measurement_khz,
            }
            levels = eirp_from_field_dbw(np.array(self._for_each("field_dbuv_m")), **widths)
            return [Emission(float(level)) for level in levels]
        if not self.pattern:
            return [Emission(level) for level in self._for_each("eirp_dbw")]
        if not any("peak_gain_dbi" in settings_taken(choice) for choice in self.pattern):
            run.flags.refuse("satellite_gain_dbi", "with this --pattern")
        shape = cache(
            partial(read_pattern, run, "pattern", off_nadir=True, gain_flag="satellite_gain_dbi")
        )
        return [
            Emission(level, shape(item=item, peak_gain_dbi=gain_dbi))
            for level, item, gain_dbi in zip(
                self._for_each("eirp_dbw"),
                self._items("pattern"),
                self._for_each("satellite_gain_dbi"),
                strict=True,
            )
        ]


def _use_file(run: Run, number: int, name: str, path: Path) -> None:
    run.use_file(f"{name}_{number}", path)
