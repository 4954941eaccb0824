"""The map and the plots of `ras epfd`."""

from collections.abc import Sequence

import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.plots.epfd import distribution_plot, sky_plot
from geoint.methods.s1586.assessment import CURVE_PERCENT, Assessment
from geoint.radio.judgement import Outcome
from geoint.radio.limits import Threshold
from geoint.studies.ras.epfd_inputs import System

_MAP_RADIUS_KM = 300


def basis(threshold: Threshold) -> str:
    """The gain that a threshold is stated for, in words."""
    return "relative to the peak gain" if threshold.relative_to_peak else "for 0 dBi"


def site_plots(
    name: str,
    found: Assessment,
    cells: pd.DataFrame,
    systems: Sequence[System],
    threshold: Threshold,
    case: str,
) -> tuple[Plot, Plot]:
    """The sky and the distribution of the levels, at one site."""
    whole, allowed = found.losses[-1], found.allowed_percent
    what = "The data loss" if len(systems) == 1 else "In sum, the data loss"
    title = f"{what} at {name} is {whole.percent:.2f} %, where {allowed:g} % is allowed"
    sample = (
        f"Each cell rests on {found.trials} trials. The telescope does not point in grey cells."
    )
    labels = [*(system.name for system in systems), "All in sum"]
    quantity = "epfd" if threshold.relative_to_peak else "Sum of pfd times gain"
    return sky_plot(title, f"{case} {sample}", cells, allowed), distribution_plot(
        title,
        case,
        {
            n: (levels, CURVE_PERCENT)
            for n, levels in zip(labels, found.curves_dbw_m2, strict=False)
        },
        level_label=f"{quantity}, {basis(threshold)}, dB(W/m²)",
        threshold_db=threshold.pfd_dbw_m2,
        allowed_percent=allowed,
    )


def site_map(verdict: str, case: str, sites: GeoDataFrame) -> Map:
    """The sites, which are ranked worst first, each with its data loss."""
    around = [
        shapes.geodesic_circle(lat=lat, lon=lon, radius_km=_MAP_RADIUS_KM)
        for lat, lon in zip(sites["lat"], sites["lon"], strict=True)
    ]
    percent = sites["data_loss_percent"].map(": {:.2f} %".format)
    sites = sites.assign(label=sites["name"].str[:26] + percent)
    open_sites = sites[sites["result"] == Outcome.NOT_ASSESSED.word]
    failing = sites[sites["result"] == Outcome.FAILS.word]
    return Map(
        verdict,
        f"{case} Each label gives the data loss.",
        Around(shapely.GeometryCollection(around)),
        [
            Features(sites[sites["passes"]], "Site that passes", "site", names="label"),
            Features(open_sites, "Site that is not assessed", "not_assessed", names="label"),
            Features(failing, "Site that fails", "harmed_site", names="label"),
        ],
    )
