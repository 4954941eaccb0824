"""Each platform's worst margin in each foreign country that sees it."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.methods.sf1601 import Platforms
from geoint.methods.sf1601.ground_pfd import Illumination
from geoint.methods.sf1601.territory import spans
from geoint.radio.limits.masks import PfdMask

_LEVELS = ["margin_db", "pfd_dbw_m2_mhz", "limit_dbw_m2_mhz", "arrival_deg"]
_COLUMNS = ["country", "platform", "mask", *_LEVELS, "row", "piece", "outline"]


def margins(
    frame: GeoDataFrame,
    lit: Sequence[Illumination],
    masks: Mapping[str, PfdMask],
    countries: GeoDataFrame,
) -> DataFrame:
    """A row for each platform, foreign country in its sight and mask, worst first.

    `row` is the platform's, `outline` the country and `piece` its polygon that has the margin.
    """
    pieces, whose = shapely.get_parts(countries.geometry.to_numpy(), return_index=True)
    names, codes, outlines = (
        countries[key].to_numpy()[whose] for key in ("name", "iso_a2", "geometry")
    )
    own, platform_names = frame["country"].to_numpy(), frame["name"].to_numpy()
    platforms = Platforms(*(frame[key].to_numpy() for key in ("lat", "lon", "altitude_km")))
    abroad = sorted(s for s in spans(platforms, pieces) if codes[s.piece] != own[s.platform])
    rows = []
    for row, seen in groupby(abroad, key=lambda span: span.platform):
        profiles = {name: lit[row].profile(mask) for name, mask in masks.items()}
        for _, piece, low_deg, high_deg in seen:
            for name, profile in profiles.items():
                margin_db, arrival_deg = profile.worst(low_deg, high_deg)
                limit = float(masks[name].limit_db(arrival_deg))
                levels = margin_db, limit - margin_db, limit, arrival_deg
                where = row, pieces[piece], outlines[piece]
                rows.append((names[piece], platform_names[row], name, *levels, *where))
    table = DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_LEVELS, float))
    table = table.sort_values("margin_db", kind="stable")
    return table.drop_duplicates(["country", "row", "mask"], ignore_index=True)


def worst_points(pairs: DataFrame, lit: Sequence[Illumination]) -> GeoDataFrame:
    """The point of each country that has its least margin, with its least for each mask."""
    worst = pairs.drop_duplicates("country", ignore_index=True)
    points = [
        lit[row].point_at(arrival_deg, piece)
        for row, arrival_deg, piece in zip(
            worst["row"], worst["arrival_deg"], worst["piece"], strict=True
        )
    ]
    by_mask = {
        f"{name}_margin_db": worst["country"].map(rows.groupby("country")["margin_db"].min())
        for name, rows in pairs.groupby("mask")
    }
    table = worst.drop(columns=["row", "piece", "outline"]).assign(
        lat=[point.y for point in points],
        lon=[point.x for point in points],
        agreement_needed=worst["margin_db"] < 0,
        **by_mask if len(by_mask) > 1 else {},
    )
    return GeoDataFrame(table, geometry=points, crs=4326)
