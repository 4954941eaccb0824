"""The map and the plot of `geoint haps pfd`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.drawing.charts import draw_curves
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.style import VERMILION, Role
from geoint.methods.sf1601.ground_pfd import HORIZON_DEG, Illumination
from geoint.radio.limits.masks import PfdMask

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_MASK_ROLES: tuple[Role, ...] = ("beam", "outline")
_MOST_NAMED = 8
_LEAST_VIEW_KM = 100.0


def coordination_map(title: str, case: str, layers: Mapping[str, GeoDataFrame]) -> Map:
    """The zones over each mask, the foreign ground in them, and each country's worst point."""
    zones, abroad, worst, platforms = (
        layers[name] for name in ("exceedance", "coordination", "worst_case", "platforms")
    )
    over = worst[worst["agreement_needed"]]
    labels = [
        f"{name} {margin_db:.1f} dB".replace(" -", " −")
        for name, margin_db in zip(over["country"], over["margin_db"], strict=True)
    ]
    items = [
        Features(abroad.dissolve("country"), "Foreign territory over a mask", "exceedance"),
        *(
            Features(zones[i : i + 1], f"Over the {name} mask", role)
            for (i, name), role in zip(enumerate(zones["mask"]), _MASK_ROLES, strict=False)
        ),
        Features(
            over.assign(label=labels), "A country's worst margin", "worst_case", names="label"
        ),
        Features(
            platforms, "Platform", "site", names="name" if len(platforms) <= _MOST_NAMED else None
        ),
    ]
    first = platforms.iloc[0]
    least = shapes.geodesic_circle(lat=first["lat"], lon=first["lon"], radius_km=_LEAST_VIEW_KM)
    framed = shapely.GeometryCollection([least, *zones.geometry, *platforms.geometry])
    return Map(title, case, Around(framed), items)


def mask_plot(
    case: str,
    frame: GeoDataFrame,
    lit: Sequence[Illumination],
    masks: Mapping[str, PfdMask],
    pairs: DataFrame,
) -> Plot:
    """The pfd of the platform with the worst margin, beside the masks."""
    row = int(pairs["row"].iloc[0]) if len(pairs) else 0
    name = str(frame["name"].iloc[row])

    def draw(figure: "FigureBase") -> None:
        axes, arrival_deg = figure.subplots(), np.linspace(HORIZON_DEG, 90, 2000)
        for (label, mask), dashes in zip(masks.items(), ("--", ":"), strict=False):
            limit = mask.limit_db(arrival_deg)
            axes.plot(arrival_deg, limit, dashes, color=VERMILION, label=f"The {label} mask")
        curve = {f"pfd of {name}": (arrival_deg, lit[row].pfd_dbw_m2_mhz(arrival_deg))}
        draw_curves(axes, curve, ("Angle of arrival, degrees", "pfd, dB(W/(m²·MHz))"))

    excess_db = -min(lit[row].profile(mask).margin_db.min() for mask in masks.values())
    finding = f"rises {excess_db:.1f} dB over a" if excess_db > 0 else "stays under every"
    return Plot(f"Counting its own country too, the pfd of {name} {finding} mask", case, draw)
