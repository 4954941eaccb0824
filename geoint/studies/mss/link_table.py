"""A user's table of links, made into routes for Annex 3."""

from dataclasses import replace

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.earth.ellipsoid import geodetic_to_ecef, ground_distance_km
from geoint.earth.look import look_angles
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Table, parameter
from geoint.framework.run import Run
from geoint.framework.unused import refuse_unused
from geoint.methods.m1143 import route, stations
from geoint.methods.m1143.links import AnalogueRoute, DigitalRoute, Hop, Route
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.decibels import from_db
from geoint.radio.propagation import fading
from geoint.radio.propagation.losses import free_space_loss_db
from geoint.studies.mss.parameters import (
    AnalogueMask,
    DigitalMask,
    NoiseObjective,
    Satellites,
    noise_objectives,
)
from geoint.studies.mss.scenario import Scenario

_LENGTHS_KM = (0.05, 300.0)


class MssLink(Satellites, DigitalMask, AnalogueMask, Mapped):
    """Links, fading and objectives"""

    links: Table = parameter(
        ...,
        "links: name, tx_lat, tx_lon, rx_lat, rx_lon and, if known, route, kind, tx_height_m, "
        "rx_height_m, frequency_mhz, bandwidth_mhz, eirp_dbw, gain_dbi, pattern, feeder_loss_db, "
        "noise_figure_db, loss_db, threshold_dbw, objective_percent, noise_pw0p, "
        "geoclimatic_factor, dn1, roughness_m",
        positional=True,
    )
    geoclimatic_factor: float | None = parameter(
        None, "P.530's K (default: from --dn1 and --roughness-m)", gt=0, le=1
    )
    dn1: float = parameter(
        -300.0, "P.530's refractivity gradient, N-units/km", standing="assumed", ge=-2000, le=0
    )
    roughness_m: float = parameter(
        50.0, "P.530's terrain roughness, m", standing="assumed", ge=0, le=5000
    )
    allowance_db: float = parameter(
        1.0, "how far all other interference raises the noise, dB", standing="assumed", ge=0, le=30
    )
    outage_percent: float = parameter(
        0.054,
        "digital: time allowed under the threshold in each 2500 km, %",
        standing="unverified",
        gt=0,
        le=100,
    )
    share_percent: float = parameter(
        10.0,
        "digital: the part of that time which the constellation may add (F.1094), %",
        standing="second-hand",
        gt=0,
        le=100,
    )
    long_term: NoiseObjective = parameter(
        "7500,20", "analogue: F.393's long-term objective, PW0P,PERCENT", standing="unverified"
    )
    short_term: NoiseObjective = parameter(
        "47500,0.1", "analogue: F.393's short-term objective, PW0P,PERCENT", standing="unverified"
    )
    scale_objectives: bool = parameter(
        False, "analogue: scale the long-term level and short-term percentage from 2500 km"
    )


_LINKS = Schema(
    "links",
    (
        Column("route", "text"),
        Column(
            "kind", aliases=("type",), choices=("digital", "analogue", "analog"), default="digital"
        ),
        *(Column(f"{end}_height_m", default=0.0, low=-500, high=9000) for end in ("tx", "rx")),
        Column("frequency_mhz", aliases=("freq",), low=100, high=100_000),
        Column("bandwidth_mhz", default=stations.DIGITAL_BANDWIDTH_MHZ, low=0.004, high=1000),
        Column("eirp_dbw", low=-50, high=100),
        Column("gain_dbi", aliases=("rx gain", "antenna gain"), low=0, high=65),
        Column("pattern", choices=stations.PATTERNS, default="f1245"),
        Column("feeder_loss_db", low=0, high=50),
        Column("noise_figure_db", aliases=("nf",), low=0, high=50),
        Column("loss_db", aliases=("other loss", "obstruction loss"), default=0.0, low=0, high=200),
        Column("threshold_dbw", aliases=("sensitivity", "rx threshold"), low=-200, high=-50),
        Column("objective_percent", low=1e-9, high=100),
        Column("noise_pw0p", low=1e-3, high=1e6),
        Column("geoclimatic_factor", low=1e-12, high=1),
        Column("dn1", low=-2000, high=0),
        Column("roughness_m", low=0, high=5000),
    ),
    ends=("tx", "rx"),
)


def read_links(p: MssLink, run: Run, scenario: Scenario) -> GeoDataFrame:
    """The links as lines, with their geometry, their fading and the reference station's values
    wherever the table has none. A route is kept whole if any hop touches `--within`."""
    links = run.reader.points(p.links, _LINKS)
    ends = {"lat": links["rx_lat"], "lon": links["rx_lon"]}
    far = {"to_lat": links["tx_lat"], "to_lon": links["tx_lon"]}
    length_km = ground_distance_km(**ends, **far)
    shortest, longest = _LENGTHS_KM
    cause = f"its ends are not {shortest:g} to {longest:g} km apart; check their positions"
    refuse_rows(links, (length_km < shortest) | (length_km > longest), cause)
    links["kind"] = links["kind"].replace("analog", "analogue")
    _check_routes(links)
    _fill_radio(links, scenario)
    occurrence = fading.multipath_occurrence_percent(
        geoclimatic_factor=_geoclimatic_factor(p, run, links),
        length_km=length_km,
        frequency_ghz=links["frequency_mhz"] / 1000,
        tx_height_m=links["tx_height_m"],
        rx_height_m=links["rx_height_m"],
    )
    cause = "its multipath occurrence is over the 2000 % up to which P.530 holds; check its climate"
    refuse_rows(links, occurrence > fading.HIGHEST_OCCURRENCE_PERCENT, cause)
    links = links.set_geometry(shapes.geodesic_lines(**ends, **far), crs=4326)
    links = links.assign(_length_km=length_km, _occurrence_percent=occurrence)
    own = pd.Series(links.index).astype(str).radd("link ")
    links["_route"] = links.groupby(links["route"].radd("route ").fillna(own), sort=False).ngroup()
    kept = run.keep_within(links.dissolve("_route", as_index=False), "routes")["_route"]
    return links[links["_route"].isin(kept)].reset_index(drop=True)


def _check_routes(links: GeoDataFrame) -> None:
    analogue = links["kind"] == "analogue"
    links["route"] = links["route"].astype("string")
    mixed = links.groupby("route")["kind"].transform("nunique") > 1
    refuse_rows(links, mixed, "its route has both digital and analogue hops; make them two routes")
    digital_only = links[["threshold_dbw", "objective_percent"]].notna().any(axis=1)
    cause = "it is analogue, so it takes no threshold_dbw or objective_percent"
    refuse_rows(links, analogue & digital_only, cause)
    cause = "it is digital, so it takes no noise_pw0p"
    refuse_rows(links, ~analogue & links["noise_pw0p"].notna(), cause)
    dish = links["pattern"].isin(["f1245", "f699"])
    refuse_rows(links, ~dish & links["gain_dbi"].isna(), "its pattern needs a gain_dbi")
    refuse_rows(
        links, dish & (links["gain_dbi"] < 7.7), "a dish has 7.7 dBi or more; give a pattern"
    )


def _fill_radio(links: GeoDataFrame, scenario: Scenario) -> None:
    analogue = (links["kind"] == "analogue").to_numpy()
    references = [stations.ANALOGUE if each else stations.DIGITAL for each in analogue]
    defaults = {
        "eirp_dbw": np.where(analogue, stations.ANALOGUE_EIRP_DBW, stations.DIGITAL_EIRP_DBW),
        "gain_dbi": [each.antenna.peak_gain_dbi for each in references],
        "feeder_loss_db": [each.feeder_loss_db for each in references],
        "noise_figure_db": [each.noise_figure_db for each in references],
    }
    absent = [name for name in ("tx_height_m", "rx_height_m") if name not in links.attrs["given"]]
    if absent:
        notices.note(f"The links give no {' or '.join(absent)}, so sea level is taken.")
    for name, values in defaults.items():
        if blank := links[name].isna().sum():
            notices.note(f"{name}: Annex 2's reference value is taken for {blank:,} of the links.")
            links[name] = links[name].fillna(pd.Series(values, dtype=float))
    if links["frequency_mhz"].isna().any():
        links["frequency_mhz"] = links["frequency_mhz"].fillna(scenario.frequency_mhz)
    else:
        scenario.refuse_unused(["frequency_mhz"], "where every link gives its own")


def _geoclimatic_factor(p: MssLink, run: Run, links: GeoDataFrame) -> pd.Series:
    """A row's own K, or its own dN1 and roughness, before the flags'."""
    factor, terrain = links["geoclimatic_factor"], links[["dn1", "roughness_m"]]
    cause = "it gives both geoclimatic_factor and dn1 or roughness_m; keep one"
    refuse_rows(links, factor.notna() & terrain.notna().any(axis=1), cause)
    bare = factor.isna() & terrain.isna().all(axis=1)
    if not bare.any():
        refuse_unused(p, run, ["geoclimatic_factor"], "where every link gives its own climate")
    if p.geoclimatic_factor is not None:
        factor = factor.mask(bare, p.geoclimatic_factor)
    unused = [name for name in terrain if not (factor.isna() & terrain[name].isna()).any()]
    refuse_unused(p, run, unused, "where K is given, or every link gives its own")
    if "dn1" not in unused and p.dn1 == MssLink.model_fields["dn1"].default:
        notices.warn(
            f"Fading rests on an assumed climate, dN1 = {p.dn1:g}, and can be ten times out. Give "
            "the links' geoclimatic_factor, or their dn1 and roughness_m, as columns or flags."
        )
    notices.assume("multipath fading", "second-hand", "P.530-17, in the average worst month")
    filled = terrain.fillna({"dn1": p.dn1, "roughness_m": p.roughness_m})
    return factor.fillna(pd.Series(fading.geoclimatic_factor(filled["dn1"], filled["roughness_m"])))


def build_route(p: MssLink, scenario: Scenario, rows: pd.DataFrame) -> Route:
    """The route of some rows."""
    hops = [_hop(scenario, row) for _, row in rows.iterrows()]
    if rows["kind"].iloc[0] == "digital":
        by_length = p.outage_percent * rows["_length_km"] / route.REFERENCE_CIRCUIT_KM
        objective = min(rows["objective_percent"].fillna(by_length).sum(), 100)
        return DigitalRoute(hops, p.allowance_db, float(objective))
    length_km = rows["_length_km"].sum()
    objectives = noise_objectives(p.long_term, p.short_term, length_km, scale=p.scale_objectives)
    return AnalogueRoute(hops, p.allowance_db, objectives)


def _hop(scenario: Scenario, row: pd.Series) -> Hop:
    analogue, whole = row["kind"] == "analogue", Channel(row.frequency_mhz, row.bandwidth_mhz)
    sender_km = geodetic_to_ecef(lat=row.tx_lat, lon=row.tx_lon, height_km=row.tx_height_m / 1000)
    look = look_angles(sender_km, lat=row.rx_lat, lon=row.rx_lon, height_km=row.rx_height_m / 1000)
    antenna = scenario.antenna(row["pattern"], row.gain_dbi)
    receiver = scenario.receiver(
        stations.Equipment(antenna, row.feeder_loss_db, row.noise_figure_db),
        Channel.reference(row.frequency_mhz, analogue=True) if analogue else whole,
        lat=row.rx_lat,
        lon=row.rx_lon,
        height_m=row.rx_height_m,
        azimuth_deg=float(look.azimuth_deg),
        elevation_deg=float(look.elevation_deg),
    )
    wide = replace(receiver, channel=whole)
    carrier_db = _carrier_to_noise_db(wide, row.eirp_dbw - row.loss_db, float(look.range_km))
    hop = Hop(receiver, scenario.emission(receiver.channel), carrier_db, row["_occurrence_percent"])
    if analogue:
        return hop._replace(noise_pw0p=_thermal_pw0p(row, wide, carrier_db))
    if pd.notna(row.threshold_dbw):
        return hop._replace(required_db=row.threshold_dbw - wide.noise_dbw)
    notices.note("Where a link gives no threshold_dbw, it needs the C/N of Annex 2's 64-QAM.")
    reference = Channel(row.frequency_mhz, stations.DIGITAL_BANDWIDTH_MHZ)
    noise_dbw = replace(wide, equipment=stations.DIGITAL, channel=reference).noise_dbw
    return hop._replace(required_db=stations.DIGITAL_THRESHOLD_DBW - noise_dbw)


def _carrier_to_noise_db(receiver: stations.Receiver, eirp_dbw: float, range_km: float) -> float:
    antenna, feeder_loss_db, _ = receiver.equipment
    loss_db = free_space_loss_db(range_km, receiver.channel.frequency_mhz / 1000) + feeder_loss_db
    return float(eirp_dbw - loss_db + antenna.peak_gain_dbi - receiver.noise_dbw)


def _thermal_pw0p(row: pd.Series, receiver: stations.Receiver, carrier_db: float) -> float:
    if pd.notna(row.noise_pw0p):
        return float(row.noise_pw0p)
    text = "25 pW0p on Annex 2's reference hop, and inversely as C/N on any other"
    notices.assume("noise_pw0p", "assumed", text)
    reference = replace(receiver, equipment=stations.ANALOGUE)
    reference_db = _carrier_to_noise_db(reference, stations.ANALOGUE_EIRP_DBW, route.HOP_KM)
    return route.THERMAL_PW0P * float(from_db(reference_db - carrier_db))
