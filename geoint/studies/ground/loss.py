"""`geoint ground loss`: the loss of one path, by mechanism."""

from functools import partial
from typing import Any

import numpy as np
from pandas import DataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import figure
from geoint.drawing.figures import Map, Plot
from geoint.drawing.plots.paths import draw_profile
from geoint.earth.ellipsoid import ground_distance_km
from geoint.earth.surface import corridor
from geoint.earth.surroundings import Profiles, Surroundings
from geoint.files.profiles import read_profile
from geoint.files.reading import Schema
from geoint.framework.flags import NotWith, rules
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.verdict import with_conditions
from geoint.methods.ground import Conditions, paths_over_terrain
from geoint.methods.ground.paths import SHORTEST_PATH_KM, path_of_profile
from geoint.radio.propagation.p452.geometry import LONGEST_PATH_KM
from geoint.radio.propagation.terrestrial import GroundPath
from geoint.studies.common.surroundings import SurroundingsFlags
from geoint.studies.ground import common, loss_figures, loss_findings
from geoint.studies.ground.conditions import path_conditions
from geoint.studies.ground.heights import no_terrain_at

_PERCENTS = np.append(
    np.outer([0.001, 0.01, 0.1, 1], [1, 1.5, 2, 3, 5, 7]), [10, 15, 20, 30, 40, 50]
)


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
        f"At {figure(p.frequency_ghz)} GHz, with antennas {p.tx_antenna_height_m:g} m and "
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
        by_time = {
            name: getattr(loss, name)
            for name in ("loss_db", "free_space_db", *loss_findings.MECHANISMS)
        }
        summary |= loss_findings.path_summary(path, loss, chosen) | {
            "recommendation": common.EDITION
        }
        tables["profile"] = loss_findings.profile_table(profile)
        draw = partial(
            draw_profile, profile=profile, path=path.geometry, frequency_ghz=p.frequency_ghz
        )
        figures["profile"] = Plot(
            loss_figures.profile_title(summary), loss_figures.profile_case(case, path), draw
        )

    losses = {name: float(values[chosen]) for name, values in by_time.items()}
    summary = losses | summary
    rests_on = []
    if p.profile is None:  # the subtitle states the heights, so they are no condition
        rests_on = path_conditions(run, tx_height_is_blank=False, rx_height_is_blank=False)
    verdict = with_conditions(loss_findings.verdict_of(summary, conditions), rests_on)
    tables["loss_by_time"] = DataFrame({"time_percent": percents, **by_time})
    figures["loss_by_time"] = loss_figures.time_plot(
        verdict, case, tables["loss_by_time"], chosen, conditions
    )
    layers = loss_findings.gis_layers(stations, summary)
    figures["map"] = loss_figures.path_map(verdict, case, layers, surroundings)
    labels = {
        "loss_db": "All together",
        "free_space_db": "Free space and gases",
        **loss_findings.MECHANISMS,
    }
    brief = DataFrame({"mechanism": [labels[n] for n in losses], "loss_db": list(losses.values())})
    summary |= {"subtitle": f"{case}.", "conditions": [one.sentence for one in rests_on]}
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
    km = _length_km(ends)
    if not SHORTEST_PATH_KM <= km <= LONGEST_PATH_KM:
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
            raise no_terrain_at(flag)
    return profile


def _percents(conditions: Conditions) -> np.ndarray:
    """The percentages of the chart. The worst month's stay within P.452's range for the year."""
    usable = _PERCENTS[_PERCENTS >= 0.012] if conditions.worst_month else _PERCENTS
    return np.union1d(usable.round(6), conditions.time_percent)
