"""The summary, verdict and layers of `geoint ground loss`."""

from typing import Any

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core import notices
from geoint.earth.surroundings import COASTAL, INLAND, SEA, Profiles
from geoint.framework.layers import point_layer
from geoint.methods.ground import Conditions, TerrainPaths
from geoint.radio.propagation.p452 import PathLoss
from geoint.studies.ground import common

MECHANISMS = {
    "line_of_sight_db": "Line of sight",
    "diffraction_db": "Diffraction",
    "troposcatter_db": "Troposcatter",
    "ducting_db": "Ducting",
}
_ZONE_NAMES = {COASTAL: "coastal", INLAND: "inland", SEA: "sea"}


def path_summary(path: TerrainPaths, loss: PathLoss, chosen: int) -> dict[str, Any]:
    """The path's parameters, and its main mechanism at the percentage with index `chosen`."""
    geometry = path.geometry
    if path.missing_km > 0:
        notices.warn(
            f"The terrain is missing for {path.missing_km:.3g} km of the path. No shielding is "
            "counted there."
        )
    beyond = {name: getattr(loss, name)[chosen] for name in list(MECHANISMS)[1:]}
    strongest = min(beyond, key=beyond.__getitem__)
    if not geometry.trans_horizon and loss.loss_db[chosen] < loss.free_space_db[chosen] + 1:
        strongest = "line_of_sight_db"
    return {
        "distance_km": float(geometry.distance_km),
        "assessed": bool(path.assessed),
        "missing_terrain_km": float(path.missing_km),
        "trans_horizon": bool(geometry.trans_horizon),
        "main_mechanism": MECHANISMS[strongest].lower(),
        "annual_percent": loss.annual_percent[chosen],
        "anomalous_percent": loss.anomalous_percent[chosen],
        "excess_diffraction_db": loss.excess_diffraction_db[chosen],
        "centre_lat": float(path.centre_lat),
        "n0": float(path.n0),
        "tx_azimuth_deg": float(path.tx_azimuth_deg),
        "rx_azimuth_deg": float(path.rx_azimuth_deg),
        **{
            name: float(getattr(geometry, name))
            for name in (
                *("earth_radius_km", "tx_height_m", "rx_height_m", "angular_distance_mrad"),
                *("tx_horizon_mrad", "rx_horizon_mrad", "tx_horizon_km", "rx_horizon_km"),
                *("roughness_m", "sea_fraction", "land_km", "inland_km"),
            )
        },
    }


def profile_table(profile: Profiles) -> DataFrame:
    """The profile, in the form that `--profile` reads."""
    table = DataFrame({name: values[0] for name, values in profile._asdict().items()})
    return table.assign(zone=table["zone"].map(_ZONE_NAMES))


def verdict_of(summary: dict[str, Any], conditions: Conditions) -> str:
    """The finding in one sentence."""
    verdict = (
        f"The loss over {summary['distance_km']:.4g} km is below {summary['loss_db']:.1f} dB for "
        f"{common.time_in_words(conditions)}"
    )
    if not summary.get("assessed", True):
        return f"Not assessed, since terrain is missing. Without it, t{verdict[1:]}"
    if "main_mechanism" in summary:
        verdict += f", mainly by {summary['main_mechanism']}"
    return verdict


def gis_layers(stations: dict[str, float], summary: dict[str, Any]) -> dict[str, GeoDataFrame]:
    """The path and its two stations."""
    ends = DataFrame(
        {
            "name": name,
            **{key: stations[f"{end}_{key}"] for key in ("lat", "lon", "antenna_height_m")},
        }
        for end, name in (("tx", "Transmitter"), ("rx", "Receiver"))
    )
    line = shapes.geodesic_lines(
        lat=ends["lat"][:1], lon=ends["lon"][:1], to_lat=ends["lat"][1:], to_lon=ends["lon"][1:]
    )
    properties = {name: [value] for name, value in summary.items() if name != "recommendation"}
    return {
        "path": GeoDataFrame(properties, geometry=list(line), crs=4326),
        "stations": point_layer(ends),
    }
