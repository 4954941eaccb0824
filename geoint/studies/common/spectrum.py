"""The flags and columns for spectrum that the `ground` and `ras` commands share."""

import math
import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pandas import DataFrame, Series
from pydantic import AfterValidator, BeforeValidator

from geoint.core import notices
from geoint.core.arrays import Floats, Ints
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading import Column, refuse_rows
from geoint.files.unwanted_masks import read_unwanted_mask
from geoint.framework.flags import OneOf, rules
from geoint.framework.parameters import Model, Numbers, name_or_file, parameter
from geoint.framework.run import Run
from geoint.radio.band import Band
from geoint.radio.designators import necessary_bandwidths_mhz
from geoint.radio.emission import Carriers, InBand, Unwanted
from geoint.radio.judgement import Condition
from geoint.radio.limits.allocations import allocation_at, protected_band
from geoint.radio.limits.unwanted import SPURIOUS_DBM, UNWANTED_MASKS, UnwantedMask

UNWANTED = ("filter_db", "unwanted_eirp_dbw_mhz", "unwanted_mask")
"""The three ways to declare unwanted emissions. Each is a flag and a column."""
WHAT_SETTLES_A_NEIGHBOUR = "the unwanted emissions (a filter, a level or a mask)"

_TABLE = "table"  # in the column unwanted_mask, the table of --unwanted-mask
_EDGES = ("lower_frequency_mhz", "upper_frequency_mhz")
_EDGE_NAMES = ("{} frequency", "frequency {}", "{} freq", "freq {}", "{} edge", "f {}")


def _edge_column(name: str, *words: str) -> Column:
    aliases = tuple(form.format(word) for word in words for form in _EDGE_NAMES)
    return Column(name, aliases=aliases, low=1e-3, high=3e6, seldom=True)


CARRIER_COLUMNS = (
    _edge_column(_EDGES[0], "lower", "low", "lowest", "start", "min", "minimum", "from"),
    _edge_column(_EDGES[1], "upper", "high", "highest", "stop", "end", "max", "maximum", "to"),
    Column(
        "designator",
        "text",
        aliases=(
            *("emission designator", "emission designation", "designation of emission"),
            *("emission", "emissions", "emission code", "emission class", "class of emission"),
        ),
        seldom=True,
    ),
)
"""With `frequency_ghz` and `bandwidth_mhz`, these give a carrier's band."""
UNWANTED_COLUMNS = (
    Column("filter_db", aliases=("out of band attenuation",), low=0, high=300),
    Column("unwanted_eirp_dbw_mhz", low=-300, high=200, seldom=True),
    Column("unwanted_mask", "text", seldom=True),
)


def _frequencies_mhz(text: str) -> list[float]:
    try:
        values = [float(word) for word in re.split(r"\s*[,;]\s*|\s*-\s*|\s+", text.strip())]
    except ValueError:
        return []
    is_valid = all(0 < value < math.inf for value in values) and values == sorted(set(values))
    return values if is_valid else []


def _two_edges(text: str) -> str:
    if len(_frequencies_mhz(text)) != 2:
        raise ValueError("it must be LOW,HIGH in MHz, as in 1400,1427")
    return text


def _centre_or_edges(text: str) -> str:
    if len(_frequencies_mhz(text)) not in (1, 2):
        raise ValueError("it must be CENTRE or LOW,HIGH in MHz, as in 2670,2690")
    return text


def _designator(text: str) -> str:
    if not necessary_bandwidths_mhz(text):
        raise ValueError("it must begin with the necessary bandwidth, as in 20M0W7D")
    return text


def _number_as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


TwoEdges = Annotated[Numbers, AfterValidator(_two_edges)]
CentreOrEdges = Annotated[
    Numbers, BeforeValidator(_number_as_text), AfterValidator(_centre_or_edges)
]
MaskChoice = Annotated[str | Path | DataFrame, name_or_file(UNWANTED_MASKS, or_table=True)]


class ProtectedBand(Model):
    """The protected band"""

    band_mhz: TwoEdges | None = parameter(
        None,
        "the edges of the protected band, MHz (default: the radio astronomy allocation that holds "
        "the frequency, or else the threshold's bandwidth round it)",
        metavar="LOW,HIGH",
    )

    @property
    def typed_band(self) -> Band | None:
        """The band of `--band-mhz`, if that is given."""
        return None if self.band_mhz is None else Band(*_frequencies_mhz(self.band_mhz))

    def band_at(self, frequency_mhz: float, reference_mhz: float) -> Band:
        """The band that is protected at a frequency, by a threshold of some bandwidth or NaN."""
        band = self.typed_band
        if band is None:
            if allocation_at(frequency_mhz):
                text = "the edges of the protected band, from Nos. 5.340 and 5.149"
                notices.assume("band_mhz", "second-hand", text)
            return protected_band(frequency_mhz, reference_mhz)
        if not band.holds(frequency_mhz):
            raise InputError(
                f"The protected frequency, {Band.around(frequency_mhz)}, is outside --band-mhz, "
                f"which is {band}. Check their units."
            )
        return band


class CarrierBand(Model):
    """The carrier's own band"""

    carrier_mhz: CentreOrEdges | None = parameter(
        None,
        "the carrier's own centre, or its two edges, MHz (default: inside the protected band)",
        metavar="CENTRE|LOW,HIGH",
    )
    designator: Annotated[str, AfterValidator(_designator)] | None = parameter(
        None, "the emission designator, such as 20M0W7D, which gives the carrier's width"
    )

    @property
    def typed_carrier_mhz(self) -> list[float]:
        """The centre, or the two edges, of `--carrier-mhz`. Empty if that is not given."""
        return _frequencies_mhz(self.carrier_mhz or "")

    def with_carrier_flags(self, run: Run, rows: DataFrame) -> Any:
        """The rows, with these flags in their blank cells, and `frequency_ghz` wherever edges
        give it. They have `frequency_ghz`, `bandwidth_mhz` and `CARRIER_COLUMNS`."""
        rows = rows.copy()
        if self.carrier_mhz is not None:
            blank = rows[["frequency_ghz", *_EDGES]].isna().all(axis=1)
            if not blank.any():
                notices.warn("Every row has its own frequency, in place of --carrier-mhz.")
            typed_mhz = self.typed_carrier_mhz
            if len(typed_mhz) == 1:
                rows.loc[blank, "frequency_ghz"] = typed_mhz[0] / 1000
            else:
                rows.loc[blank, list(_EDGES)] = typed_mhz
        if self.designator is not None:
            blank = lacks_width(rows)
            if not blank.any():
                notices.warn("Every row has its own bandwidth, in place of --designator.")
            rows.loc[blank, "designator"] = self.designator
        low_mhz, high_mhz = (rows[name] for name in _EDGES)
        refuse_rows(rows, low_mhz > high_mhz, "has a lower frequency above its upper frequency.")
        between_ghz = rows[list(_EDGES)].mean(axis=1) / 1000
        rows["frequency_ghz"] = rows["frequency_ghz"].fillna(between_ghz)
        return rows


def lacks_width(rows: DataFrame) -> Series:
    """The rows that state their carrier's width in no way, so that a flag may fill it."""
    has_edges = rows[list(_EDGES)].notna().all(axis=1)
    return ~has_edges & rows["bandwidth_mhz"].isna() & rows["designator"].isna()


def carriers_of(rows: DataFrame) -> Carriers:
    """The carriers of rows that `with_carrier_flags` gave, with `eirp_dbw` and `eirp_dbw_mhz`.

    Where a row states its band in several ways, the carrier reaches as far as any of them says,
    and its power is as dense as any of them says.
    """
    low_mhz, high_mhz = (rows[name].to_numpy(float) for name in _EDGES)
    centre_mhz = 1000 * rows["frequency_ghz"].to_numpy(float)
    between_mhz = np.where(high_mhz > low_mhz, high_mhz - low_mhz, np.nan)
    stated_mhz = [rows["bandwidth_mhz"].to_numpy(float), *_designated_widths_mhz(rows)]
    widest_mhz = np.fmax.reduce(stated_mhz)
    spread_mhz = np.fmin.reduce([*stated_mhz, between_mhz])

    # With only one edge, the other is as far from the centre, or one width from that edge.
    has_one_edge = np.isnan(low_mhz) != np.isnan(high_mhz)
    to_edge_mhz = np.abs(np.fmin(low_mhz, high_mhz) - centre_mhz)
    mirrored_mhz = 2 * np.where(to_edge_mhz > 0, to_edge_mhz, widest_mhz)
    widest_mhz = np.where(has_one_edge, np.fmax(widest_mhz, mirrored_mhz), widest_mhz)

    half_mhz = np.nan_to_num(widest_mhz) / 2
    low_mhz = np.fmin(low_mhz, centre_mhz - half_mhz)
    high_mhz = np.fmax(high_mhz, centre_mhz + half_mhz)
    width_mhz = np.where(high_mhz > low_mhz, high_mhz - low_mhz, widest_mhz)
    eirp_dbw, eirp_dbw_mhz = (rows[name].to_numpy(float) for name in ("eirp_dbw", "eirp_dbw_mhz"))
    return Carriers(eirp_dbw, eirp_dbw_mhz, (low_mhz + high_mhz) / 2, width_mhz, spread_mhz)


def _designated_widths_mhz(rows: DataFrame) -> tuple[Floats, Floats]:
    """The narrowest and the widest bandwidth among each row's designators."""
    which, texts = rows["designator"].fillna("").astype(str).factorize()
    widths = [necessary_bandwidths_mhz(text) for text in texts]
    is_unread = np.array([each is None for each in widths])[which]
    if is_unread.any():
        notices.warn(
            f"The emission designator of {listed(rows['name'][is_unread])} is not understood, so "
            f"it gives no bandwidth: {rows['designator'][is_unread].iloc[0]!r}. A designator "
            "begins with the necessary bandwidth, as in 20M0W7D."
        )
    narrowest = np.array([min(each) if each else np.nan for each in widths])
    widest = np.array([max(each) if each else np.nan for each in widths])
    return narrowest[which], widest[which]


class UnwantedEmissions(Model):
    """Unwanted emissions, outside the carrier's own band. Give one of the first three"""

    filter_db: float = parameter(
        0.0,
        "how far the unwanted emissions are below the carrier, when both are measured in the "
        "threshold's bandwidth, dB. Only a value that you give counts as a filter",
        ge=0,
        le=300,
    )
    unwanted_eirp_dbw_mhz: float | None = parameter(
        None, "a flat e.i.r.p. density outside the carrier's own band, dB(W/MHz)", ge=-300, le=200
    )
    unwanted_mask: MaskChoice | None = parameter(
        None,
        f"a mask: {', '.join(UNWANTED_MASKS)}, or a table of offset_mhz from the carrier's "
        "edge and one of power_dbm_mhz, eirp_dbw_mhz and attenuation_db",
    )
    spurious_dbm: float = parameter(
        SPURIOUS_DBM,
        "the spurious level at which the masks lte, imt26 and sm1541 end, dBm in 1 MHz, or in "
        "100 kHz below 1 GHz. The default is category A of SM.329, and category B is -30",
        standing="second-hand",
        metavar="DBM",
        ge=-200,
        le=50,
    )

    flag_rules = rules(OneOf(UNWANTED))

    def with_unwanted_flags(self, run: Run, rows: DataFrame) -> Any:
        """The rows, with these flags in those that declare no unwanted emissions of their own."""
        declared = rows[list(UNWANTED)].notna().sum(axis=1)
        refuse_rows(rows, declared > 1, f"gives more than one of {listed(UNWANTED)}. Keep one.")
        # A filter of 0 dB that is typed beside a level or a mask gives way to it.
        given = run.flags.changed(UNWANTED) or run.flags.given(UNWANTED)
        rows = rows.copy()
        for name in given:
            if (declared > 0).all():
                typed = run.flags.as_typed(name)
                notices.warn(f"Every row has its own unwanted emissions, in place of {typed}.")
            value = getattr(self, name)
            rows.loc[declared == 0, name] = _TABLE if isinstance(value, Path | DataFrame) else value
        return rows

    def unwanted_of(self, run: Run, rows: DataFrame) -> Unwanted:
        """The unwanted emissions of rows that `with_unwanted_flags` gave, with `gain_dbi`."""
        which, masks = self._masks(run, rows)
        for number, mask in enumerate(masks):
            has_power = rows[["eirp_dbw", "eirp_dbw_mhz"]].notna().any(axis=1)
            refuse_rows(rows, (which == number) & ~has_power, "has a mask, but no e.i.r.p.")
            refuse_rows(
                rows,
                (which == number) & mask.needs_gain & rows["gain_dbi"].isna(),
                "has a mask that bounds the power into the antenna, so the antenna's gain is "
                "needed. Give gain_dbi.",
            )
            if mask.standing:
                notices.assume("mask_levels", mask.standing, mask.source)
        if not any(mask.has_spurious_level for mask in masks):
            run.flags.refuse("spurious_dbm", "without the mask lte, imt26 or sm1541")
        return Unwanted(
            rows["filter_db"].to_numpy(float),
            rows["unwanted_eirp_dbw_mhz"].to_numpy(float),
            which,
            rows["gain_dbi"].to_numpy(float),
            masks,
            self.spurious_dbm,
        )

    def _masks(self, run: Run, rows: DataFrame) -> tuple[Ints, list[UnwantedMask]]:
        known = dict(UNWANTED_MASKS)
        if isinstance(self.unwanted_mask, Path | DataFrame):
            known[_TABLE] = read_unwanted_mask(run.reader, self.unwanted_mask, "unwanted_mask")
        names = rows["unwanted_mask"].map(lambda name: str(name).lower(), na_action="ignore")
        refuse_rows(
            rows,
            names.notna() & ~names.isin(known),
            f"has a mask that is not known. It must be blank, or one of "
            f"{', '.join(UNWANTED_MASKS)}. To leave the column unread, say --column "
            "unwanted_mask= (no header).",
        )
        which, used = names.factorize()
        return which, [known[name] for name in used]


def row_of_flags(name: str, **values: float | None) -> DataFrame:
    """One transmitter with blank cells, for a study that has flags and no table."""
    numbers = ["eirp_dbw", "eirp_dbw_mhz", "frequency_ghz", "bandwidth_mhz", "gain_dbi"]
    columns: dict[str, Any] = {"name": [name]} | dict.fromkeys(numbers, np.nan)
    for column in (*CARRIER_COLUMNS, *UNWANTED_COLUMNS):
        columns[column.name] = np.nan if column.is_numeric else Series([None], dtype=object)
    row = DataFrame(columns | {key: value for key, value in values.items() if value is not None})
    row.attrs = {"source": "In the flags", "word": "transmitter"}
    return row


def spectrum_conditions(run: Run, in_band: InBand, names: Series) -> list[Condition]:
    """Refuse a power that cannot be counted in a protected band, and give the conditions on which
    the rest is counted. `names` are the transmitters'."""
    carriers, unwanted = in_band.carriers, in_band.unwanted
    has_carrier = ~np.isnan(carriers.eirp_dbw) | ~np.isnan(carriers.eirp_dbw_mhz)
    is_uncounted = has_carrier & np.isnan(carriers.power_w(in_band.reference_mhz))
    if in_band.band.width_mhz == 0:
        is_uncounted |= ~np.isnan(unwanted.eirp_dbw_mhz) | (unwanted.mask >= 0)
    if is_uncounted.any():
        raise InputError(
            f"The emission of {listed(names[is_uncounted])} is given as a density, but no "
            "bandwidth is known. Give the bandwidth of your threshold, or --band-mhz."
        )
    lacks_power = ~has_carrier & in_band.touches & ~np.isnan(carriers.centre_mhz)
    if lacks_power.any():
        raise InputError(
            f"The carrier of {listed(names[lacks_power])} reaches into the protected band, "
            f"{in_band.band}, so its own e.i.r.p. is needed as well as its unwanted emissions."
        )
    is_unmasked = (unwanted.mask >= 0) & in_band.is_undeclared
    if is_unmasked.any():
        notices.warn(
            f"The mask of {listed(names[is_unmasked])} is not used, because a mask is laid from "
            "the carrier's edges. Give its bandwidth, its edges or its emission designator."
        )

    conditions = []
    if in_band.may_reach_band.any():
        sentence = (
            f"The carrier of {listed(names[in_band.may_reach_band])} has no bandwidth, and is "
            f"taken to stay outside {in_band.band}. Give its bandwidth, its edges or its emission "
            "designator."
        )
        conditions.append(Condition("if no carrier of unknown width reaches the band", sentence))
    has_edges = run.flags.given("band_mhz") or allocation_at(in_band.band.centre_mhz)
    is_credited = ~in_band.touches & ~in_band.declares_nothing
    if is_credited.any() and not has_edges:
        sentence = (
            f"Only {in_band.band} is protected, so {listed(names[is_credited])} counts by its "
            "unwanted emissions alone. Give the band that the receiver uses with --band-mhz."
        )
        conditions.append(Condition("if no wider band is protected", sentence))
    return conditions
