"""Whole commands at their usual size and at ten times that."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from commands import command_cost

from geoint import data

_FDP = "geoint mss fdp --constellation leo-d --lat 40 --emission beams"


def scattered(count: int, south: float, north: float, west: float, east: float) -> pd.DataFrame:
    random = np.random.default_rng(count)
    lat, lon = random.uniform(south, north, count), random.uniform(west, east, count)
    return pd.DataFrame({"lat": lat, "lon": lon})


def _cities(times: int) -> pd.DataFrame:
    cities = pd.concat([data.agglomerations().query("population > 750_000")] * times)
    return cities.assign(lon=cities["lon"] + scattered(len(cities), 0, 0, -1, 1)["lon"].to_numpy())


def _lines(times: int, folder: Path) -> dict[str, str]:
    def saved(name: str, table: pd.DataFrame) -> str:
        table.to_csv(folder / f"{name}{times}.csv", index=False, encoding="utf-8")
        return f"'{(folder / f'{name}{times}.csv').as_posix()}'"

    cities = saved("cities", _cities(times))
    platforms = saved("platforms", scattered(1000 * times, -10, 35, -10, 40))
    stations = saved("stations", scattered(10_000 * times, 43, 55, -2, 20))
    return {
        "Cities, from 685": f"geoint drs scan --slot 41W --cities {cities}",
        "Platforms, from 1,000 (`haps zones`)": f"geoint haps zones {platforms} --slot 20",
        "Platforms, from 1,000 (`ras check`)": f"geoint ras check {platforms}",
        "Stations, from 10,000": f"geoint drs check {stations}",
        "Tracking, from 36.5 days at 1 s": f"geoint drs track --slot 41W --days {36.5 * times}",
        "M.1143, from 30 days": f"{_FDP} --days {30 * times}",
    }


def rows() -> Iterator[list[str]]:
    """Each job's time and memory at both sizes, maps and all."""
    with tempfile.TemporaryDirectory() as folder:
        usual, tenfold = _lines(1, Path(folder)), _lines(10, Path(folder))
        for name, line in usual.items():
            small, large = command_cost(line), command_cost(tenfold[name])
            yield [
                name,
                f"{small.seconds:.1f} s",
                f"{large.seconds:.1f} s",
                f"{large.seconds / small.seconds:.1f} ×",
                f"{large.peak_mb:.0f} MB",
            ]
