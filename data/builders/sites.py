"""Radio astronomy sites.

Every source table has wrong rows, so none is taken whole. sites.csv names the row that gives each
position and, where there is one, the row of another table that must agree with it.
"""

import configparser
import importlib
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pyproj
from numpy.typing import ArrayLike

from builders.packages import Packages
from geoint.earth.ellipsoid import Geodetic, ecef_to_geodetic, ground_distance_km

AGREEMENT_KM = 1.5  # tables take different points of an array as its centre
AGREEMENT_M = 200.0  # in height

Positions = Iterator[tuple[str, Geodetic]]


def _from_xyz(xyz_m: ArrayLike) -> Geodetic:
    return ecef_to_geodetic([float(metres) / 1000 for metres in xyz_m])


def _casa_rows(packages: Packages, name: str) -> list[dict[str, Any]]:
    sys.path.append(str(packages.folder("python-casacore")))
    folder = packages.file(name, "geodetic/Observatories/table.dat").parent
    return list(importlib.import_module("casacore.tables").table(str(folder), ack=False))


def _casacore(packages: Packages) -> Positions:
    for row in _casa_rows(packages, "casacore-data-observatories"):
        yield row["Name"], Geodetic(row["Lat"], row["Long"], row["Height"] / 1000)


def _casadata(packages: Packages) -> Positions:
    for row in _casa_rows(packages, "casadata"):
        if row["Type"] == "WGS84":
            yield row["Name"], Geodetic(row["Lat"], row["Long"], row["Height"] / 1000)
        else:  # the latitude of an ITRF row is geocentric, or missing
            yield row["Name"], _from_xyz([row["X"], row["Y"], row["Z"]])
    for line in packages.file("casadata", "vlba.cfg").read_text(encoding="utf-8").splitlines():
        if line.strip() and not line.startswith("#"):
            *xyz_m, _, code = line.split()
            yield code, _from_xyz(xyz_m)


def _pint(packages: Packages) -> Positions:
    path = packages.file("pint-pulsar", "runtime/observatories.json")
    for name, entry in json.loads(path.read_text(encoding="utf-8")).items():
        if "itrf_xyz" in entry:
            yield name, _from_xyz(entry["itrf_xyz"])


def _vlbiplanobs(packages: Packages) -> Positions:
    catalogue = configparser.ConfigParser(interpolation=None)
    catalogue.read(packages.file("vlbiplanobs", "stations_catalog.inp"), encoding="utf-8")
    for name in catalogue.sections():
        yield name, _from_xyz(catalogue[name]["position"].split(","))


READERS = {"casacore": _casacore, "casadata": _casadata, "PINT": _pint, "vlbiplanobs": _vlbiplanobs}
ABOVE_SEA_LEVEL = {"casacore"}  # its heights are ground elevations; the others' are ellipsoidal


def _positions(packages: Packages) -> dict[str, Geodetic]:
    """Every row of every table by "table:row", with its height above the EGM96 geoid."""
    geoid = packages.file("proj-data", "egm96_15.gtx")
    to_geoid = pyproj.Transformer.from_pipeline(f'+proj=vgridshift +grids="{geoid}" +multiplier=-1')
    positions = {}
    for table, read in READERS.items():
        for row, (lat, lon, height_km) in read(packages):
            if table not in ABOVE_SEA_LEVEL:
                height_km = to_geoid.transform(lon, lat, height_km * 1000)[2] / 1000
            positions[f"{table}:{row}"] = Geodetic(lat, lon, height_km)
    return positions


def _cross_check(name: str, site: Geodetic, other: Geodetic) -> float:
    """The distance between two tables' positions of a site, which must be small."""
    apart_km = ground_distance_km(lat=site.lat, lon=site.lon, to_lat=other.lat, to_lon=other.lon)
    higher_m = (site.height_km - other.height_km) * 1000
    print(f"  {name}: {apart_km:.3f} km apart, {higher_m:+.0f} m")
    if apart_km > AGREEMENT_KM or abs(higher_m) > AGREEMENT_M:
        raise ValueError(f"The tables disagree about {name}.")
    return float(apart_km)


def radio_astronomy_sites(packages: Packages) -> pd.DataFrame:
    """The chosen sites, each with its source and the outcome of its cross-check."""
    positions, rows = _positions(packages), []
    choices = pd.read_csv(Path(__file__).with_suffix(".csv"), encoding="utf-8", na_filter=False)
    for choice in choices.itertuples():
        site, verdict = positions[choice.position], "not cross-checked"
        if choice.check:
            apart_km = _cross_check(choice.name, site, positions[choice.check])
            verdict = f"{apart_km:.2f} km from {choice.check}"
        rows.append(
            {
                "name": choice.name,
                "lat": round(float(site.lat), 5),
                "lon": round(float(site.lon), 5),
                "height_m": float(round(float(site.height_km) * 1000)),
                "country": choice.country,
                "source": f"{choice.position}; {verdict}",
                "known_frequency_ghz": choice.known_frequency_ghz,
            }
        )
    return pd.DataFrame(rows)
