"""Downloads are tried only against a server that these tests start on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import filelock
import numpy as np
import pytest
import rasterio
from helpers import geoint

from geoint.earth.ellipsoid import destination
from geoint.earth.reach import Reach
from geoint.files import copernicus, tile_download
from geoint.files.copernicus import Tile

WEST, EAST = Tile(50, 6, 90), Tile(50, 7, 90)


def tile_bytes(tile, height_m=400, cells=20):
    """As the real tiles are laid out: the first sample lies on the north-west corner."""
    step = 1 / cells
    transform = rasterio.Affine(step, 0, tile.lon - step / 2, 0, -step, tile.lat + 1 + step / 2)
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", cells, cells, 1, "EPSG:4326", transform, "float32") as target:
            target.write(np.full((cells, cells), height_m, "float32"), 1)
        return memory.read()


class Handler(BaseHTTPRequestHandler):
    """Each path has a list of answers, of which the last is repeated: bytes, or a status."""

    def do_GET(self):
        self.server.asked.append(self.path)
        answers = self.server.answers.get(self.path, [404])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if isinstance(answer, int):
            self.send_error(answer)
            return
        content, promised = answer if isinstance(answer, tuple) else (answer, len(answer))
        self.send_response(200)
        self.send_header("Content-Length", str(promised))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *words):
        pass


class Server(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/{{resolution}}"
        self.answers, self.asked = {}, []

    def offer(self, tile, *answers):
        self.answers[tile.url("/{resolution}")] = list(answers or [tile_bytes(tile)])


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """It also takes the place of the default address, so no test can reach the real one."""
    with Server() as running:
        monkeypatch.setattr(copernicus, "SERVER", running.url)
        monkeypatch.setattr(tile_download, "_PAUSES_S", (0, 0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def tiles(*words, at="50.5,7"):
    return geoint("geo", "tiles", "--at", at, *words, "--json", "--no-maps", "-o", "out")


@pytest.fixture
def fetch(server):
    return lambda *words, **place: tiles(
        "--radius-km", 10, "--fetch", "--server", server.url, *words, **place
    )


def statuses(outcome):
    return [tile["status"] for tile in outcome.summary["tiles"]]


def held(tmp_path):
    return sorted(path.name for path in (tmp_path / "dem").glob("*Copernicus*"))


def test_tiles_are_named_by_their_south_west_corner_without_the_network(server):
    found = tiles("--radius-km", 5, "--resolution-m", 30, at="-16.5,180").summary["tiles"]
    assert [tile["name"] for tile in found] == [
        "Copernicus_DSM_COG_10_S17_00_W180_00_DEM",
        "Copernicus_DSM_COG_10_S17_00_E179_00_DEM",
    ]
    assert not server.asked


@pytest.mark.parametrize("seed", range(20))
def test_the_squares_hold_every_point_of_the_circle(seed):
    random = np.random.default_rng(seed)
    lat, lon, radius_km = random.uniform((-90, -180, 1), (90, 180, 500))
    lat = [lat, 89.2, -90][seed % 3]
    azimuth, km = random.uniform(0, 360, 3000), radius_km * random.random(3000) ** 0.2
    points = destination(lat=lat, lon=lon, azimuth_deg=azimuth, distance_km=km)
    needed = set(zip(np.floor(points.lat), np.floor(points.lon), strict=True))
    assert needed <= set(Reach(lat=lat, lon=lon, radius_km=radius_km).squares())


def test_transmitters_need_only_the_tiles_under_their_paths(tmp_path):
    (tmp_path / "tx.csv").write_text("lat,lon\n50.5,9.5\n")
    found = tiles("--transmitters", "tx.csv", at="50.5,6.5").summary["tiles"]
    assert [(t["south_deg"], t["west_deg"]) for t in found] == [(50, 6), (50, 7), (50, 8), (50, 9)]


@pytest.mark.slow
def test_a_download_carries_on_after_a_fault_and_serves_as_terrain(server, fetch, tmp_path):
    whole = tile_bytes(EAST)
    server.offer(WEST, 503, tile_bytes(WEST))
    server.offer(EAST, (whole[:900], len(whole)))
    stopped = fetch()
    assert (stopped.code, held(tmp_path)) == (2, [f"{WEST.name}.tif"])
    assert "closed before the end" in stopped.err

    (tmp_path / "dem" / f".{EAST.name}.part").write_bytes(whole[:500])  # as a kill leaves it
    server.offer(EAST)
    server.asked.clear()
    assert statuses(fetch()) == ["present", "downloaded"]
    assert (len(server.asked), len(held(tmp_path))) == (1, 2)
    assert copernicus.NOTICE in (tmp_path / "dem" / tile_download.CREDIT_FILE).read_text("utf-8")

    words = "--at", "50.5,6.98", "--dem", "dem", "--radius-km", 8, "--json", "--no-maps", "-o", "h"
    summary = geoint("geo", "horizon", *words).summary
    assert (summary["sites"][0]["ground_m"], summary["sites"][0]["outside_km"]) == (400, 0)
    credit = f"Terrain: produced using Copernicus WorldDEM™-90 {copernicus.NOTICE}"
    assert credit in summary["data_credits"]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (b"<html>Please log in</html>", "did not give the terrain"),
        (tile_bytes(WEST)[:900], "did not give the terrain"),
        (tile_bytes(EAST), "did not give the terrain"),
        (403, "403"),
        (404, "Check its address"),
    ],
    ids=["page", "cut", "other square", "refused", "wrong address"],
)
def test_a_bad_answer_is_never_kept_or_taken_for_sea(server, fetch, tmp_path, answer, message):
    server.offer(WEST, answer)
    outcome = fetch(at="50.5,6.5")
    assert (outcome.code, held(tmp_path)) == (2, [])
    assert message in outcome.err


def test_a_withheld_tile_comes_from_the_90_m_model_and_the_sea_has_none(server, fetch):
    server.offer(Tile(50, 6, 30))
    server.offer(EAST)
    found = fetch("--resolution-m", 30).summary["tiles"]
    assert [tile["resolution_m"] for tile in found] == [30, 90]
    at_sea = fetch(at="45.5,-30.5")
    assert (statuses(at_sea), at_sea.summary["warnings"]) == (["no tile"], [])


def test_land_without_a_tile_is_warned_of(server, fetch):
    server.offer(WEST)
    assert EAST.name in fetch().summary["warnings"][0]


def test_a_damaged_file_and_a_second_download_are_refused(fetch, tmp_path):
    (tmp_path / "dem").mkdir()
    (path := tmp_path / "dem" / f"{WEST.name}.tif").write_text("mine")
    assert "is damaged" in fetch().err
    assert path.read_text() == "mine"
    with filelock.FileLock(tmp_path / "dem" / ".geoint-tiles.lock"):
        assert "Another download" in fetch().err


def test_a_study_file_never_downloads(server, fetch, tmp_path):
    server.offer(WEST)
    assert statuses(fetch("--folder", "mine", at="50.5,6.5")) == ["downloaded"]
    server.asked.clear()
    again = "run", "out", "--json", "--no-maps", "-o", "again"
    assert statuses(geoint(*again)) == ["not fetched"]
    stored = tmp_path / "out" / "study.toml"
    stored.write_text(stored.read_text().replace("fetch = false", "fetch = true"))
    assert "never starts a download" in geoint(*again).err
    assert not server.asked


def test_the_table_of_sites_of_a_ground_study_is_accepted(tmp_path):
    sites = tmp_path / "sites.csv"
    sites.write_text("Name,Latitude,Longitude,Antenna height (m)\nDish,50.5,6.5,50\n")
    outcome = geoint("geo", "tiles", "--sites", sites, "--radius-km", 10, "--no-maps")
    assert outcome.code == 0
    assert "N50_00_E006" in outcome.out
