"""What the platforms of `ras check` and `ras zones` emit: flags and columns to checked values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pandas import DataFrame

from geoint.core import notices
from geoint.core.arrays import Bools
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading import Column, refuse_rows
from geoint.framework.parameters import flag
from geoint.framework.run import Run
from geoint.methods.f1819.emission import PlatformEmissions, in_protected_band
from geoint.methods.f1819.rules import Rule
from geoint.radio.band import Band
from geoint.radio.decibels import to_db
from geoint.radio.emission import Carriers, Emission
from geoint.radio.judgement import Condition
from geoint.radio.limits.haps_astronomy import RESOLUTION_122_BANDS_GHZ, limit_for_carrier
from geoint.studies.common import spectrum
from geoint.studies.ras.haps_flags import Platform

COLUMNS = (
    Column("eirp_dbw", low=-100, high=200),
    Column("bandwidth_mhz", low=1e-6),
    Column("feeder_loss_db", low=0),
    *spectrum.UNWANTED_COLUMNS,
    Column("line_eirp_dbw", low=-300, high=200),
    Column("eirp_dbw_mhz", low=-100, high=200),
    Column("frequency_ghz", low=0.4, high=300, lenient=True),
    Column("gain_dbi", low=-30, high=100, lenient=True),
    *spectrum.CARRIER_COLUMNS,
)
_CARRIER = ("eirp_dbw", "bandwidth_mhz", "feeder_loss_db", "array_factor")
_REFERENCE_VALUES = {
    "eirp_dbw": "power",
    "bandwidth_mhz": "bandwidth",
    "feeder_loss_db": "feeder loss",
    "filter_db": "filter",
    "altitude_km": "altitude",
}
_TOP_OF_THE_47_GHZ_BANDS_MHZ = 1000 * RESOLUTION_122_BANDS_GHZ[-1][1]


def with_radio_flags(run: Run, flags: Platform, rows: DataFrame) -> Any:
    """Rows that have `COLUMNS`, with the values that the user gave as flags in their blank cells.
    What is still blank is for F.1819's reference platform to give."""
    both = rows["eirp_dbw_mhz"].notna() & rows["eirp_dbw"].notna()
    refuse_rows(rows, both, "gives both eirp_dbw and eirp_dbw_mhz; keep one.")
    # A level already includes the filter, so a row may state both.
    rows = rows.assign(filter_db=rows["filter_db"].where(rows["unwanted_eirp_dbw_mhz"].isna()))
    has_own_level = rows["unwanted_eirp_dbw_mhz"].notna()
    if flags.unwanted_eirp_dbw_mhz is not None:
        cause = "has its own filter_db, so leave out --unwanted-eirp-dbw-mhz."
        refuse_rows(rows, rows["filter_db"].notna(), cause)
    rows = flags.with_unwanted_flags(run, flags.with_carrier_flags(run, rows))
    if flags.frequency_ghz is not None:
        rows["frequency_ghz"] = rows["frequency_ghz"].fillna(flags.frequency_ghz)

    if rows["frequency_ghz"].isna().all() and rows["unwanted_eirp_dbw_mhz"].notna().all():
        # The carriers are in their own band, so only the level counts.
        if flags.unwanted_eirp_dbw_mhz is None:
            run.flags.replaced_by_column(rows, "platform", "unwanted_eirp_dbw_mhz", _CARRIER)
        else:
            run.flags.refuse(_CARRIER, "with --unwanted-eirp-dbw-mhz, which already includes it")

    has_power = rows[["eirp_dbw", "eirp_dbw_mhz"]].notna().any(axis=1)
    if (has_power & rows["unwanted_eirp_dbw_mhz"].notna() & ~has_own_level).any():
        notices.warn(
            "--unwanted-eirp-dbw-mhz is used in place of the platforms' own e.i.r.p., outside "
            "their own band."
        )
    if run.flags.given("eirp_dbw"):
        if has_power.all():
            notices.warn("Every platform has its own eirp_dbw, in place of --eirp-dbw.")
        rows.loc[~has_power, "eirp_dbw"] = flags.eirp_dbw
    others = ("bandwidth_mhz", "feeder_loss_db", "line_eirp_dbw", "gain_dbi")
    return run.flags.fill_blanks(rows, "platform", run.flags.given(others))


@dataclass(frozen=True, eq=False)
class Transmitters:
    """The platforms as they are judged."""

    rows: Any
    """With every value that is used."""
    emissions: PlatformEmissions
    takes_reference: DataFrame
    """For each value of F.1819's reference platform, whether each platform takes it."""
    of_spectrum: list[Condition]

    def conditions(self, in_sight: Bools) -> list[Condition]:
        """What the result rests on. The radio values matter only for the platforms in sight."""
        takes = self.takes_reference.copy()
        takes.loc[~in_sight, takes.columns != "altitude_km"] = False
        names = [name for name in _REFERENCE_VALUES if takes[name].any()]
        if not names:
            return self.of_spectrum
        values = listed((_REFERENCE_VALUES[name] for name in names), most=len(names))
        in_short = values
        if len(names) > 1:
            in_short = "platform" if "eirp_dbw" in names else "values"
        reference = Condition(
            f"with F.1819's reference {in_short}",
            f"F.1819's reference platform gives the {values} of "
            f"{listed(self.rows['name'][takes.any(axis=1)])}. Give your own with "
            f"{listed(map(flag, names), most=len(names))}.",
        )
        return [reference, *self.of_spectrum]


def transmitters_of(run: Run, flags: Platform, rule: Rule, rows: DataFrame) -> Transmitters:
    """The emissions of rows that `with_radio_flags` gave. They also have `altitude_km`."""
    takes = _takes_reference(rule, rows)
    rows = rows.copy()
    for name in _REFERENCE_VALUES:
        rows.loc[takes[name], name] = getattr(flags, name)
        if not takes[name].any():
            run.flags.ignore(name)
    if rows["unwanted_mask"].isna().all():
        run.flags.refuse("gain_dbi", "without --unwanted-mask or a column of that name")
    if rows["line_eirp_dbw"].notna().any() and not (rule.limit and rule.limit.line_dbw_m2):
        notices.warn("The column line_eirp_dbw is not used: this band has no spectral line limit.")

    carriers = spectrum.carriers_of(rows)
    _refuse_other_bands(rule, rows, carriers)
    rows["eirp_dbw"] = np.fmax(carriers.eirp_dbw, carriers.eirp_dbw_mhz + to_db(carriers.width_mhz))
    # All the beams count as one carrier. A mask that bounds one beam's power counts for each.
    beams_db = float(to_db(flags.array_factor))
    change_db = beams_db - rows["feeder_loss_db"].to_numpy(float)
    # With no frequency, a platform is in its own band, and as near the protected one as it can be.
    at_the_top_mhz = _TOP_OF_THE_47_GHZ_BANDS_MHZ - np.nan_to_num(carriers.width_mhz) / 2
    carriers = carriers._replace(
        eirp_dbw=carriers.eirp_dbw + change_db,
        eirp_dbw_mhz=carriers.eirp_dbw_mhz + change_db,
        centre_mhz=np.where(np.isnan(carriers.centre_mhz), at_the_top_mhz, carriers.centre_mhz),
    )
    unwanted = flags.unwanted_of(run, rows)
    emission = Emission(carriers, unwanted._replace(gain_dbi=unwanted.gain_dbi + beams_db))
    of_spectrum = spectrum.spectrum_conditions(run, emission.into(rule.protection), rows["name"])
    emissions = in_protected_band(rule, emission, rows["line_eirp_dbw"].to_numpy(float))
    return Transmitters(rows, emissions, takes, of_spectrum)


def transmitter_of_flags(run: Run, flags: Platform, rule: Rule) -> Transmitters:
    """The one platform of a study that has no table."""
    altitude_km = flags.altitude_km if run.flags.given("altitude_km") else np.nan
    row = spectrum.row_of_flags(
        "the platform", altitude_km=altitude_km, feeder_loss_db=np.nan, line_eirp_dbw=np.nan
    )
    return transmitters_of(run, flags, rule, with_radio_flags(run, flags, row))


def without_blank_columns(rows: DataFrame) -> Any:
    """The rows for a layer, without the seldom used columns that no row fills."""
    seldom_used = [c.name for c in COLUMNS if c.name not in _REFERENCE_VALUES]
    return rows.drop(columns=[name for name in seldom_used if rows[name].isna().all()])


def _takes_reference(rule: Rule, rows: DataFrame) -> DataFrame:
    has_power = rows[["eirp_dbw", "eirp_dbw_mhz"]].notna().any(axis=1)
    # A level says all that is in the protected band, unless the carrier itself reaches that band.
    needs_carrier = rows["unwanted_eirp_dbw_mhz"].isna()
    has_carrier = needs_carrier | (has_power & rows["frequency_ghz"].notna())
    has_no_width = np.isnan(spectrum.carriers_of(rows).spread_mhz)
    # Resolutions 165 to 167 have no reference filter.
    declares_nothing = rows[list(spectrum.UNWANTED)].isna().all(axis=1)
    return DataFrame(
        {
            "eirp_dbw": needs_carrier & ~has_power,
            "bandwidth_mhz": has_carrier & has_no_width,
            "feeder_loss_db": has_carrier & rows["feeder_loss_db"].isna(),
            "filter_db": declares_nothing & (rule.limit is None),
            "altitude_km": rows["altitude_km"].isna(),
        }
    )


def _refuse_other_bands(rule: Rule, rows: DataFrame, carriers: Carriers) -> None:
    """Refuse the platforms whose own carrier comes under another rule than the chosen one."""
    bands_mhz = np.column_stack([carriers.centre_mhz, np.nan_to_num(carriers.width_mhz)])
    for centre_mhz, width_mhz in np.unique(bands_mhz[~np.isnan(carriers.centre_mhz)], axis=0):
        try:
            if limit_for_carrier(Band.around(centre_mhz, width_mhz)) == rule.limit:
                continue
        except InputError:
            pass  # no rule is known for that band, so it is not this one
        refuse_rows(
            rows,
            carriers.centre_mhz == centre_mhz,
            f"sends at {centre_mhz / 1000:g} GHz, which comes under another rule than this "
            "study's. Check each band on its own, with --frequency-ghz. If a column is not the "
            "platform's frequency, say --column frequency_ghz= (no header).",
        )
