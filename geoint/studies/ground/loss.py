"""`geoint ground loss`: the loss of one path, by mechanism."""

from functools import partial
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.errors import InputError
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.plots.paths import draw_loss_by_time, draw_profile
from geoint.earth.ellipsoid import ground_distance_km
from geoint.earth.surface import corridor
from geoint.earth.surroundings import COASTAL, INLAND, SEA, Profiles, Surroundings
from geoint.files.profiles import read_profile
from geoint.files.reading import Schema
from geoint.framework.flags import NotWith, rules
from geoint.framework.layers import point_layer
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.ground import Conditions, TerrainPaths, paths_over_terrain
from geoint.methods.ground.paths import SHORTEST_PATH_KM, path_of_profile
from geoint.radio.propagation.p452 import PathLoss
from geoint.radio.propagation.p452.geometry import LONGEST_PATH_KM
from geoint.radio.propagation.terrestrial import GroundPath
from geoint.studies.common.surroundings import SurroundingsFlags
from geoint.studies.ground import common
from geoint.studies.ground.relief import relief_under

_MECHANISMS = {
    "line_of_sight_db": "Line of sight",
    "diffraction_db": "Diffraction",
    "troposcatter_db": "Troposcatter",
    "ducting_db": "Ducting",
}
_PERCENTS = np.append(
    np.outer([0.001, 0.01, 0.1, 1], [1, 1.5, 2, 3, 5, 7]), [10, 15, 20, 30, 40, 50]
)
_ZONE_NAMES = {COASTAL: "coastal", INLAND: "inland", SEA: "sea"}


class GroundLossStudy(common.PathFlags, SurroundingsFlags, Mapped):
    """The stations"""

    tx: Numbers = parameter(..., "the transmitter's position", metavar="LAT,LON")
    rx: Numbers = parameter(..., "the receiver's position", metavar="LAT,LON")
    frequency_ghz: common.Frequency = parameter(..., "frequency, from 0.1 to 50 GHz")
    profile: Table | None = parameter(
        None,
        "the path's profile in place of --dem: a table of distance_km, height_m and, if known, "
        "clutter_m and zone (coastal, inland or sea), or one of the ITU's profile files",
    )
    tx_gain_dbi: float = parameter(
        0.0, "the transmitter's gain towards the horizon, dBi, for troposcatter", ge=-100, le=100
    )
    rx_gain_dbi: float = parameter(
        0.0, "the receiver's gain towards the horizon, dBi, for troposcatter", ge=-100, le=100
    )

    flag_rules = rules(NotWith(("dem", "clutter"), "profile", "which gives the whole path"))


@study(
    GroundLossStudy,
    example="geoint ground loss --tx 51.15,1.3 --rx 50.93,1.85 --frequency-ghz 1.4",
    main=("dem", "profile", "time_percent", "tx_antenna_height_m", "rx_antenna_height_m"),
    hidden=("within",),
)
def ground_loss(p: GroundLossStudy, run: Run) -> Result:
    """Compute the loss of one path between two stations on the ground (P.452).

    The result is the basic transmission loss, between isotropic antennas, that is not
    exceeded for the percentage of time. The path's profile comes from a terrain model
    (--dem) or from a table (--profile). With neither, the Earth is taken as smooth.
    """
    run.flags.refuse("within", "on a single path")
    model, conditions = common.read_other_model(run), p.conditions()
    ends = _read_ends(run, p.tx, p.rx)
    stations = ends | {
        "tx_antenna_height_m": p.tx_antenna_height_m,
        "rx_antenna_height_m": p.rx_antenna_height_m,
    }
    percents = _percents(conditions)
    chosen = int(np.searchsorted(percents, conditions.time_percent))
    summary: dict[str, Any] = {"frequency_ghz": p.frequency_ghz, "time_percent": p.time_percent}
    tables, figures, surroundings = {}, dict[str, Map | Plot](), Surroundings()
    case = (
        f"{p.frequency_ghz:g} GHz, with antennas {p.tx_antenna_height_m:g} m and "
        f"{p.rx_antenna_height_m:g} m above ground"
    )
    if model is not None:
        run.flags.refuse(("profile", "tx_gain_dbi", "rx_gain_dbi"), f"with the model {model.name}")
        km = _checked_length_km(ends)
        by_time = {"loss_db": model.loss_db(GroundPath(km, p.frequency_ghz, percents, **stations))}
        summary |= {"distance_km": km, "recommendation": f"the loss model {model.name}"}
    else:
        if p.profile is None:
            _checked_length_km(ends)
            surroundings = p.surroundings(run, **corridor(**ends))
            profile = _cut_profile(surroundings, ends)
            path = paths_over_terrain(surroundings, **stations)
        else:
            profile = read_profile(run.reader, p.profile)
            _compare_lengths(profile, ends)
            air = Surroundings(maps=p.maps(run), delta_n=p.delta_n, n0=p.n0)
            path = path_of_profile(profile, air, **stations)
        gains = {"tx_gain_dbi": p.tx_gain_dbi, "rx_gain_dbi": p.rx_gain_dbi}
        loss = path.loss(p.frequency_ghz, conditions, time_percent=percents, **gains)
        by_time = {name: getattr(loss, name) for name in ("loss_db", "free_space_db", *_MECHANISMS)}
        summary |= _path_summary(path, loss, chosen) | {"recommendation": common.EDITION}
        tables["profile"] = _profile_table(profile)
        draw = partial(
            draw_profile, profile=profile, path=path.geometry, frequency_ghz=p.frequency_ghz
        )
        figures["profile"] = Plot(_profile_title(summary), _profile_case(case, path), draw)

    losses = {name: float(values[chosen]) for name, values in by_time.items()}
    summary = losses | summary
    verdict = _verdict(summary, conditions)
    tables["loss_by_time"] = DataFrame({"time_percent": percents, **by_time})
    figures["loss_by_time"] = _time_plot(verdict, case, tables["loss_by_time"], chosen, conditions)
    layers = _layers(stations, summary)
    figures["map"] = _map(verdict, case, layers, surroundings)
    labels = {"loss_db": "All together", "free_space_db": "Free space and gases", **_MECHANISMS}
    brief = DataFrame({"mechanism": [labels[n] for n in losses], "loss_db": list(losses.values())})
    return Result(verdict, summary, layers, tables, brief, figures)


def _read_ends(run: Run, tx: str, rx: str) -> dict[str, float]:
    ends: dict[str, float] = {}
    for end, text, noun in (("tx", tx, "transmitters"), ("rx", rx, "receivers")):
        point = run.reader.typed([text], Schema(noun)).iloc[0]
        ends |= {f"{end}_lat": float(point["lat"]), f"{end}_lon": float(point["lon"])}
    return ends


def _length_km(ends: dict[str, float]) -> float:
    lat, lon, to_lat, to_lon = ends.values()
    return float(ground_distance_km(lat=lat, lon=lon, to_lat=to_lat, to_lon=to_lon))


def _checked_length_km(ends: dict[str, float]) -> float:
    if not SHORTEST_PATH_KM <= (km := _length_km(ends)) <= LONGEST_PATH_KM:
        raise InputError(
            f"--tx and --rx are {km:,.0f} km apart. A path must be from 1 m to 10,000 km long. "
            "Check that both are LAT,LON."
        )
    return km


def _compare_lengths(profile: Profiles, ends: dict[str, float]) -> None:
    length_km, apart_km = profile.distance_km[0, -1], _length_km(ends)
    if abs(length_km - apart_km) > 0.05 * length_km:
        notices.warn(
            f"The profile is {length_km:.4g} km long, but --tx and --rx are {apart_km:.4g} km "
            "apart. The profile's length is used. Check that its distances are in km."
        )


def _cut_profile(surroundings: Surroundings, ends: dict[str, Any]) -> Profiles:
    profile = surroundings.between(**ends)
    for flag, height_m in zip(("--tx", "--rx"), profile.height_m[0, [0, -1]], strict=True):
        if np.isnan(height_m):
            raise InputError(
                f"The terrain model has no height at {flag}. Check the position, or give the tile "
                "that holds it: `geoint geo tiles` names it."
            )
    return profile


def _percents(conditions: Conditions) -> np.ndarray:
    """The percentages of the chart. The worst month's stay within P.452's range for the year."""
    usable = _PERCENTS[_PERCENTS >= 0.012] if conditions.worst_month else _PERCENTS
    return np.union1d(usable.round(6), conditions.time_percent)


def _path_summary(path: TerrainPaths, loss: PathLoss, chosen: int) -> dict[str, Any]:
    geometry = path.geometry
    if path.missing_km > 0:
        notices.warn(
            f"The terrain is missing for {path.missing_km:.3g} km of the path. No shielding is "
            "counted there."
        )
    beyond = {name: getattr(loss, name)[chosen] for name in list(_MECHANISMS)[1:]}
    strongest = min(beyond, key=beyond.__getitem__)
    if not geometry.trans_horizon and loss.loss_db[chosen] < loss.free_space_db[chosen] + 1:
        strongest = "line_of_sight_db"
    return {
        "distance_km": float(geometry.distance_km),
        "assessed": bool(path.assessed),
        "missing_terrain_km": float(path.missing_km),
        "trans_horizon": bool(geometry.trans_horizon),
        "main_mechanism": _MECHANISMS[strongest].lower(),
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


def _profile_table(profile: Profiles) -> DataFrame:
    table = DataFrame({name: values[0] for name, values in profile._asdict().items()})
    return table.assign(zone=table["zone"].map(_ZONE_NAMES))


def _verdict(summary: dict[str, Any], conditions: Conditions) -> str:
    verdict = (
        f"The loss over {summary['distance_km']:.4g} km is below {summary['loss_db']:.1f} dB for "
        f"{common.time_in_words(conditions)}"
    )
    if not summary.get("assessed", True):
        return f"Not assessed, since terrain is missing. Without it, t{verdict[1:]}"
    return verdict + (f", mainly by {way}" if (way := summary.get("main_mechanism")) else "")


def _profile_title(summary: dict[str, Any]) -> str:
    kind = "beyond the horizon" if summary["trans_horizon"] else "in line of sight"
    return f"The receiver is {kind}, {summary['distance_km']:.4g} km from the transmitter"


def _profile_case(case: str, path: TerrainPaths) -> str:
    return f"{case}. The Earth has its effective radius of {path.geometry.earth_radius_km:.0f} km."


def _time_plot(title: str, case: str, table: DataFrame, chosen: int, when: Conditions) -> Plot:
    columns = {name: table[name].to_numpy() for name in table}
    draw = partial(
        draw_loss_by_time,
        percent=columns["time_percent"],
        loss_db=columns["loss_db"],
        mechanisms_db={label: columns[n] for n, label in _MECHANISMS.items() if n in columns},
        chosen=(when.time_percent, columns["loss_db"][chosen]),
        period="the worst month" if when.worst_month else "the year",
    )
    return Plot(title, f"{case}.", draw)


def _layers(stations: dict[str, float], summary: dict[str, Any]) -> dict[str, GeoDataFrame]:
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


def _map(title: str, case: str, layers: dict[str, GeoDataFrame], ground: Surroundings) -> Map:
    stations, line = layers["stations"], layers["path"].geometry.iloc[0]
    lon, lat = shapely.get_coordinates(line).T
    return Map(
        title,
        f"{case}.",
        Around(line),
        [
            Features(layers["path"], "Path", "track"),
            Features(stations[:1], "Transmitter", "transmitter", names="name"),
            Features(stations[1:], "Receiver", "site", names="name"),
        ],
        relief_under(ground, lat=lat, lon=lon),
    )
