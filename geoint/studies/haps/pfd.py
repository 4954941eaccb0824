"""`geoint haps pfd`: ground pfd at 47 GHz, and whose agreement is needed."""

from pathlib import Path
from typing import Annotated

import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.files.antenna_tables import read_nadir_pattern
from geoint.files.reading import Column, Schema
from geoint.files.reading.schema import ALTITUDE
from geoint.framework.layers import with_results
from geoint.framework.parameters import Table, name_or_file, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.unused import fill_blanks, refuse_unused, warn_overridden
from geoint.methods import f1819
from geoint.methods.sf1601.ground_pfd import MASKS, Downlink, Illumination
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.losses import GAS_FIT_CEILING_KM
from geoint.shapes.planar import finished
from geoint.studies.haps import pfd_figures
from geoint.studies.haps.administrations import own_countries, territories
from geoint.studies.haps.deployment import (
    EIRP,
    Deployment,
)
from geoint.studies.haps.pfd_margins import margins, worst_points

_PLATFORMS = Schema("platforms", (ALTITUDE, EIRP, Column("country", "text")))
_MASK = Schema(
    "mask",
    (
        Column("arrival_deg", aliases=("angle", "elevation"), required=True, low=-90, high=90),
        Column("pfd_dbw_m2_mhz", aliases=("limit", "level"), required=True, low=-300, high=50),
    ),
)
_REFERENCE_EIRP_DBW_MHZ = round(float(f1819.unwanted_eirp_dbw_mhz(filter_db=0)), 2)


class GroundPfd(Deployment):
    """The pfd and its limit"""

    platforms: Table | None = parameter(
        None, "platforms: name, lat, lon, altitude_km, eirp_dbw_mhz, country", positional=True
    )
    mask: Annotated[str | Path, name_or_file([*MASKS, "both"])] = parameter(
        "both", "Resolution 122's fixed, mobile or both; or a table: arrival_deg, pfd_dbw_m2_mhz"
    )
    eirp_dbw_mhz: float = parameter(
        _REFERENCE_EIRP_DBW_MHZ,
        "peak e.i.r.p. where a table gives none, dB(W/MHz): F.1819's platform, in its own band",
        standing="fitted",
        ge=-150,
        le=100,
    )
    pattern: Table | None = parameter(
        None, "gain against the angle off nadir: angle_deg, gain_dbi (default: the peak all round)"
    )
    gas_loss: bool = parameter(
        False, "count the least gas loss at 47 GHz, and not free space alone"
    )
    ground_height_m: float = parameter(
        0.0, "count that loss down to ground of this height, m", ge=0, le=9000
    )
    administration: str | None = parameter(
        None, "the platforms' own country, where a table gives none (default: the one below each)"
    )


@study(GroundPfd, example="geoint haps pfd data/inputs/haps_47ghz.csv --gas-loss")
def haps_pfd(p: GroundPfd, run: Run) -> Result:
    """Ground pfd of 47 GHz platforms against a mask, and whose agreement is needed.

    The limit is on each platform alone, in clear sky, in the territory of every other
    administration. Gives the zones over the mask, and each country's worst margin, found on its
    outline and not on a grid. Gas loss is not counted unless --gas-loss is given. --within keeps
    the platforms inside it.
    """
    frame = p.read_platforms(run, _PLATFORMS).frame
    limits.PFD_PLATFORMS.check(len(frame), "The deployment", "Split the study.")
    frame = fill_blanks(p, run, frame, "platform", "eirp_dbw_mhz")
    warn_overridden(p, run, frame, "platform", "country", "administration")
    countries, masks, downlink = territories(run), _masks(p, run), _downlink(p, run)
    frame = frame.assign(country=own_countries(frame, countries, p.administration))
    columns = frame[["lat", "lon", "altitude_km", "eirp_dbw_mhz"]]
    lit = [Illumination(**row, downlink=downlink) for row in columns.to_dict("records")]

    pairs = margins(frame, lit, masks, countries)
    worst = worst_points(pairs, lit)
    zones = {name: [one.zone(one.profile(mask)) for one in lit] for name, mask in masks.items()}
    united = [finished(shapely.union_all(each)) for each in zones.values()]
    layers = {
        "exceedance": run.zone_layer(united, {"mask": list(masks)}),
        "coordination": _coordination(run, pairs, zones),
        "worst_case": worst,
        "platforms": _platform_layer(frame, pairs),
    }
    table = DataFrame(worst.drop(columns="geometry"))
    needed = list(table["country"][table["agreement_needed"]])
    verdict = _verdict(table, needed, own_borders=run.borders is not None)
    gas = "least gas loss counted" if p.gas_loss else "no gas loss"
    case = (
        f"{counted(len(frame), 'platform')}, each judged alone against the {listed(masks)} "
        f"mask{'s' * (len(masks) > 1)}; {gas}."
    )
    return Result(
        verdict=f"{verdict}.",
        summary={
            "passes": not needed,
            "margin_db": table["margin_db"].min(),
            "agreement_needed": needed,
            "countries": table,
            "masks": list(masks),
            "gas_loss": p.gas_loss,
            "platform_count": len(frame),
        },
        layers=layers,
        tables={"countries": table, "pairs": pairs.drop(columns=["row", "piece", "outline"])},
        brief=table[["country", "margin_db", "mask", "platform", "agreement_needed"]],
        figures={
            "map": pfd_figures.coordination_map(verdict, case, layers),
            "mask": pfd_figures.mask_plot(case, frame, lit, masks, pairs),
        },
    )


def _masks(p: GroundPfd, run: Run) -> dict[str, PfdMask]:
    if isinstance(p.mask, str):
        notices.assume(
            "mask", "second-hand", "Resolution 122's limits, as other sources quote them"
        )
        return {name: mask for name, mask in MASKS.items() if p.mask in (name, "both")}
    table = run.reader.table(p.mask, _MASK).sort_values("arrival_deg")
    try:
        return {p.mask.stem: PfdMask(tuple(table["arrival_deg"]), tuple(table["pfd_dbw_m2_mhz"]))}
    except InputError as error:
        raise InputError(f"{p.mask}: {error} For a step, use two close angles.") from None


def _downlink(p: GroundPfd, run: Run) -> Downlink:
    notices.assume("radio_horizon", "second-hand", "mean refraction of P.834 decides what is seen")
    if p.pattern is None:
        notices.assume(
            "pattern", "assumed", "the peak e.i.r.p. goes toward all the ground in sight"
        )
    if p.gas_loss:
        notices.note(
            f"Gas loss is counted down to {p.ground_height_m:g} m. Higher ground has less, and "
            "so a higher pfd: see --ground-height-m."
        )
        if p.ground_height_m > 1000 * GAS_FIT_CEILING_KM:
            notices.warn(f"The gas loss is extrapolated above {GAS_FIT_CEILING_KM:g} km.")
    else:
        refuse_unused(p, run, ["ground_height_m"], "without --gas-loss")
        notices.note(
            "Gas loss is not counted, which errs toward seeking agreement: see --gas-loss."
        )
    pattern = None if p.pattern is None else read_nadir_pattern(run.reader, p.pattern, "pattern")
    return Downlink(pattern, p.ground_height_m / 1000 if p.gas_loss else None)


def _coordination(
    run: Run, pairs: DataFrame, zones: dict[str, list[shapely.Geometry]]
) -> GeoDataFrame:
    """The part of each country where a foreign platform is over a mask, worst first."""
    rows, parts = [], []
    for (country, mask), over in pairs[pairs["margin_db"] < 0].groupby(["country", "mask"]):
        reached = shapely.union_all([zones[mask][row] for row in over["row"]])
        parts.append(finished(reached & over["outline"].iloc[0]))
        rows.append((country, mask, over["margin_db"].min()))
    layer = run.zone_layer(parts, DataFrame(rows, columns=["country", "mask", "margin_db"]))
    return layer.sort_values("margin_db", ignore_index=True)


def _platform_layer(frame: GeoDataFrame, pairs: DataFrame) -> GeoDataFrame:
    over = pairs[pairs["margin_db"] < 0].groupby("row")["country"]
    needed = over.agg(lambda names: "; ".join(sorted(set(names))))
    results = {
        "margin_db": pairs.groupby("row")["margin_db"].min().reindex(range(len(frame))).to_numpy(),
        "agreement_needed": needed.reindex(range(len(frame)), fill_value="").to_numpy(),
    }
    return with_results(frame, results)


def _verdict(table: DataFrame, needed: list[str], *, own_borders: bool) -> str:
    none = "No agreement is needed" + " from a country in --borders" * own_borders
    if table.empty:
        return f"{none}: no other country is in sight"
    worst = table.iloc[0]
    margin = f"{worst['margin_db']:.1f} dB, in {worst['country']}"
    if not needed:
        return f"{none}: the least margin is {margin}"
    return f"Agreement is needed from {listed(needed)}; the worst margin is {margin}"
