"""Reads a user's table of fixed links."""

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.earth.ellipsoid import ground_distance_km
from geoint.files.reading import Column, Reader, Schema, Source, refuse_rows
from geoint.methods.m1143 import stations
from geoint.radio.antennas import pattern_names

_LENGTHS_KM = (0.05, 300.0)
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
        Column("gain_dbi", aliases=("rx gain", "antenna gain"), end="rx", low=0, high=65),
        Column("pattern", choices=tuple(pattern_names()), end="rx"),
        Column("feeder_loss_db", end="rx", low=0, high=50),
        Column("noise_figure_db", aliases=("nf",), end="rx", low=0, high=50),
        Column("loss_db", aliases=("other loss", "obstruction loss"), default=0.0, low=0, high=200),
        Column(
            "threshold_dbw", aliases=("sensitivity", "rx threshold"), end="rx", low=-200, high=-50
        ),
        Column("objective_percent", low=1e-9, high=100),
        Column("noise_pw0p", low=1e-3, high=1e6),
        Column("geoclimatic_factor", low=1e-12, high=1),
        Column("dn1", low=-2000, high=0),
        Column("roughness_m", low=0, high=5000),
    ),
    ends=("tx", "rx"),
)


def read_links(reader: Reader, source: Source) -> GeoDataFrame:
    """Read links as lines, with the values of M.1143's reference stations where a cell is blank.

    The frequency, the pattern and the climate stay blank. `_length_km` is each link's length, and
    `_route` numbers the routes from 0; a link in no route is a route of its own.
    """
    links = reader.points(source, _LINKS)
    ends = {"lat": links["rx_lat"], "lon": links["rx_lon"]}
    far = {"to_lat": links["tx_lat"], "to_lon": links["tx_lon"]}
    length_km = ground_distance_km(**ends, **far)
    shortest, longest = _LENGTHS_KM
    cause = f"its ends are not {shortest:g} to {longest:g} km apart; check their positions"
    refuse_rows(links, (length_km < shortest) | (length_km > longest), cause)
    links["kind"] = links["kind"].replace("analog", "analogue")
    links["route"] = links["route"].astype("string")
    _check(links)
    _fill_from_reference(links)
    links = links.set_geometry(shapes.geodesic_lines(**ends, **far), crs=4326)
    own = pd.Series(links.index).astype(str).radd("link ")
    routes = links.groupby(links["route"].radd("route ").fillna(own), sort=False).ngroup()
    return links.assign(_length_km=length_km, _route=routes)


def _check(links: GeoDataFrame) -> None:
    analogue = links["kind"] == "analogue"
    mixed = links.groupby("route")["kind"].transform("nunique") > 1
    refuse_rows(links, mixed, "its route has both digital and analogue hops; make them two routes")
    digital_only = links[["threshold_dbw", "objective_percent"]].notna().any(axis=1)
    cause = "it is analogue, so it takes no threshold_dbw or objective_percent"
    refuse_rows(links, analogue & digital_only, cause)
    cause = "it is digital, so it takes no noise_pw0p"
    refuse_rows(links, ~analogue & links["noise_pw0p"].notna(), cause)
    dish = links["pattern"].isin(["f1245", "f699"])
    other = links["pattern"].notna() & ~dish
    refuse_rows(links, other & links["gain_dbi"].isna(), "its pattern needs a gain_dbi")
    cause = "a dish has 7.7 dBi or more; give a pattern"
    refuse_rows(links, ~other & (links["gain_dbi"] < 7.7), cause)
    cause = "it gives both geoclimatic_factor and dn1 or roughness_m; keep one"
    terrain = links[["dn1", "roughness_m"]].notna().any(axis=1)
    refuse_rows(links, links["geoclimatic_factor"].notna() & terrain, cause)


def _fill_from_reference(links: GeoDataFrame) -> None:
    analogue = (links["kind"] == "analogue").to_numpy()
    references = [stations.ANALOGUE if each else stations.DIGITAL for each in analogue]
    defaults = {
        "eirp_dbw": np.where(analogue, stations.ANALOGUE_EIRP_DBW, stations.DIGITAL_EIRP_DBW),
        "gain_dbi": [each.antenna.peak_gain_dbi for each in references],
        "feeder_loss_db": [each.feeder_loss_db for each in references],
        "noise_figure_db": [each.noise_figure_db for each in references],
    }
    for name, values in defaults.items():
        links[name] = links[name].fillna(pd.Series(values, dtype=float))
