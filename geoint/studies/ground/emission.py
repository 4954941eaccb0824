"""What the transmitters of the ground studies emit: the flags, and a table's columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pandas import DataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading import Column, refuse_rows
from geoint.framework.flags import NotWith, OneOf, rules
from geoint.framework.parameters import parameter
from geoint.framework.run import Run
from geoint.radio.decibels import to_db
from geoint.radio.emission import Emission, InBand
from geoint.radio.field_strength import MEASUREMENT_KHZ, eirp_of_field_dbw
from geoint.radio.judgement import Condition
from geoint.radio.protection import Protection
from geoint.studies.common import spectrum

POWERS = ["eirp_dbw", "eirp_dbw_mhz", "field_dbuv_m"]
_SELDOM: dict[str, Any] = {"lenient": True, "seldom": True}
_FIELD_COLUMNS = (
    Column("field_dbuv_m", aliases=("field strength",), low=-100, high=250, **_SELDOM),
    Column("field_distance_m", aliases=("measurement distance",), low=0.1, **_SELDOM),
)
COLUMNS = (
    Column("eirp_dbw", low=-300, high=150),
    Column("eirp_dbw_mhz", low=-300, high=150),
    Column("frequency_ghz", low=1e-6, high=3000),
    Column("bandwidth_mhz", low=1e-6, high=50_000),
    *_FIELD_COLUMNS,
    *spectrum.CARRIER_COLUMNS,
    *spectrum.UNWANTED_COLUMNS,
)


class EmissionFlags(spectrum.CarrierBand, spectrum.UnwantedEmissions):
    """The transmitter's power"""

    eirp_dbw: float | None = parameter(
        None,
        "the e.i.r.p. on the antenna's axis, dBW. All of it is inside the threshold's bandwidth, "
        "unless a flag also gives the carrier's width",
        ge=-300,
        le=200,
    )
    eirp_dbw_mhz: float | None = parameter(
        None, "the e.i.r.p. density on the antenna's axis, dB(W/MHz)", ge=-300, le=150
    )
    bandwidth_mhz: float | None = parameter(
        None, "the bandwidth over which the e.i.r.p. is spread, MHz", gt=0, le=50_000
    )
    field_dbuv_m: float | None = parameter(
        None,
        "in place of an e.i.r.p.: the field strength of radiation that fills the band, as from a "
        "wind turbine, dB(µV/m)",
        ge=-100,
        le=250,
    )
    field_distance_m: float | None = parameter(
        None, "the distance at which that field strength holds, m", ge=0.1
    )
    measurement_khz: float = parameter(
        MEASUREMENT_KHZ,
        "the bandwidth in which that field strength is measured, kHz",
        standing="assumed",
        gt=0,
    )

    flag_rules = rules(
        OneOf(POWERS),
        OneOf(("bandwidth_mhz", "designator")),
        NotWith(
            ("bandwidth_mhz", "designator", "carrier_mhz"), "field_dbuv_m", "which fills the band"
        ),
    )

    def with_emission_flags(self, run: Run, rows: DataFrame) -> Any:
        """Rows that have `COLUMNS`, with the flags' values in their blank cells."""
        # A field strength in a register is often a limit or a coverage, so the e.i.r.p. wins.
        has_eirp = rows[POWERS[:2]].notna().any(axis=1)
        rows = rows.assign(field_dbuv_m=rows["field_dbuv_m"].mask(has_eirp))
        blank = rows[POWERS].isna().all(axis=1)
        for name in run.flags.changed(POWERS):
            if not blank.any():
                typed = run.flags.as_typed(name)
                notices.warn(f"Every transmitter has its own e.i.r.p., in place of {typed}.")
            rows.loc[blank, name] = getattr(self, name)

        gives_width = self.bandwidth_mhz or self.designator or len(self.typed_carrier_mhz) == 2
        rows["eirp_is_in_band"] = blank & (self.eirp_dbw is not None and not gives_width)
        if (unspread := rows["eirp_is_in_band"] & rows["bandwidth_mhz"].notna()).any():
            notices.note(
                "--eirp-dbw is the e.i.r.p. inside the threshold's bandwidth, so it is not spread "
                f"over the bandwidth_mhz of {listed(rows['name'][unspread])}."
            )
        if self.bandwidth_mhz is not None:
            has_no_width = spectrum.lacks_width(rows)
            if not has_no_width.any():
                notices.warn("Every row has its own bandwidth, in place of --bandwidth-mhz.")
            rows.loc[has_no_width, "bandwidth_mhz"] = self.bandwidth_mhz
        rows = self.with_unwanted_flags(run, self.with_carrier_flags(run, rows))
        emits_nothing = rows[[*POWERS, "unwanted_eirp_dbw_mhz"]].isna().all(axis=1)
        cause = "has no e.i.r.p. Give eirp_dbw, eirp_dbw_mhz or --eirp-dbw."
        refuse_rows(rows, emits_nothing, cause)

        has_field = rows["field_dbuv_m"].notna()
        if not has_field.any():
            run.flags.refuse(("field_distance_m", "measurement_khz"), "without a field strength")
        rows = run.flags.fill_blanks(rows, "transmitter", "field_distance_m")
        cause = "has a field strength, but not its distance. Give --field-distance-m."
        refuse_rows(rows, has_field & rows["field_distance_m"].isna(), cause)
        return rows

    def emission_of(self, run: Run, rows: DataFrame) -> Emission:
        """The emission of rows that `with_emission_flags` gave. They also have `gain_dbi`."""
        field_dbuv_m, distance_m = (rows[column.name].to_numpy(float) for column in _FIELD_COLUMNS)
        measured_dbw = eirp_of_field_dbw(field_dbuv_m, distance_m)
        has_field = ~np.isnan(measured_dbw)
        # What was measured may fill any wider bandwidth, or be one line inside a narrower one.
        density_dbw_mhz = measured_dbw - to_db(self.measurement_khz / 1000)
        rows = rows.assign(
            eirp_dbw=rows["eirp_dbw"].mask(has_field, measured_dbw),
            eirp_dbw_mhz=rows["eirp_dbw_mhz"].mask(has_field, density_dbw_mhz),
        )
        carriers = spectrum.carriers_of(rows)
        is_unspread = has_field | rows["eirp_is_in_band"].to_numpy(bool)
        # A field strength has no carrier: a bandwidth in its row may be that of the measurement.
        carriers = carriers._replace(
            centre_mhz=np.where(has_field, np.nan, carriers.centre_mhz),
            width_mhz=np.where(has_field, np.nan, carriers.width_mhz),
            spread_mhz=np.where(is_unspread, np.nan, carriers.spread_mhz),
        )
        return Emission(carriers, self.unwanted_of(run, rows))


def in_each_band(
    run: Run, emission: Emission, protections: Sequence[Protection], rows: DataFrame
) -> tuple[list[InBand], list[Condition]]:
    """What the transmitters put into each protected band, and the conditions on which that rests.
    What cannot be counted there is refused."""
    counted: dict[str, InBand] = {}
    by_phrase: dict[str, Condition] = {}
    in_bands = []
    for protection in protections:
        key = f"{protection.band!r} {protection.bandwidth_mhz}"  # most sites share one
        if key not in counted:
            counted[key] = emission.into(protection)
            by_phrase |= {one.phrase: one for one in _conditions_of(run, counted[key], rows)}
        in_bands.append(counted[key])
    return in_bands, list(by_phrase.values())


def _conditions_of(run: Run, in_band: InBand, rows: DataFrame) -> list[Condition]:
    if rows["field_dbuv_m"].notna().any() and np.isnan(in_band.reference_mhz):
        raise InputError(
            "A field strength fills the threshold's bandwidth, but no bandwidth is known. Give "
            "--threshold-bandwidth-mhz, or --band-mhz."
        )
    has_power = rows[POWERS].notna().any(axis=1)
    is_unplaced = np.isnan(in_band.carriers.centre_mhz) & has_power
    is_unfiltered = is_unplaced & ~in_band.declares_nothing
    if is_unfiltered.any():
        notices.warn(
            f"The frequency of {listed(rows['name'][is_unfiltered])} is not given, so the whole "
            "carrier is taken to be inside the protected band, where no filter or mask weakens "
            "it. Give frequency_ghz in the table, or --carrier-mhz."
        )
    conditions = spectrum.spectrum_conditions(run, in_band, rows["name"])
    carriers = in_band.carriers
    may_be_inside = ~has_power & np.isnan(carriers.centre_mhz + carriers.width_mhz)
    if may_be_inside.any():
        sentence = (
            f"Only the unwanted emissions of {listed(rows['name'][may_be_inside])} are given, so "
            f"its carrier is taken to stay outside {in_band.band}. Give the carrier's band."
        )
        conditions.append(Condition("if no unknown carrier lies in the band", sentence))
    return conditions


def flags_as_a_row(**values: float | None) -> DataFrame:
    """One transmitter with `COLUMNS`, for a study that has flags and no table."""
    blanks = {column.name: np.nan for column in _FIELD_COLUMNS}
    return spectrum.row_of_flags("the transmitter", **blanks, **values)


def without_unused_columns(rows: DataFrame) -> Any:
    """The rows for a layer, without the seldom used columns that no row fills."""
    return rows.drop(columns=[c.name for c in COLUMNS if c.seldom and rows[c.name].isna().all()])
