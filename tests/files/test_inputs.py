"""A result folder repeats its study from every kind of input, and notices a change to any part."""

import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pytest
import tomli_w
from helpers import ROOT
from helpers import geoint as command

import geoint
from geoint.files.inputs import Input
from geoint.files.study_file import StudyRecord, read_study_file, with_linked_file
from geoint.framework.chunks import Execution
from geoint.framework.parameters import File, Model
from geoint.framework.run import Run

PLATFORMS = gpd.GeoDataFrame(
    {"name": ["A", "B"], "alt_km": [21.0, 24.0]},
    geometry=gpd.points_from_xy([8.0, 8.5], [51.5, 49.5], crs=4326),
).to_crs(25832)  # so that a lost .prj would show
DRIVERS = {"shp": None, "mif": "MapInfo File", "tab": "MapInfo File", "gdb": "OpenFileGDB"}


def saved(folder, suffix, platforms=PLATFORMS):
    folder.mkdir(exist_ok=True)
    platforms.to_file(path := folder / f"p.{suffix}", driver=DRIVERS.get(suffix))
    return path


def changes(result):
    return [text for text in result.summary["warnings"] if "has changed" in text]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", DRIVERS)
def test_an_input_of_several_files_is_repeated_from_its_copy(tmp_path, suffix):
    first = geoint.ras_check(saved(tmp_path / "in", suffix))
    first.write(tmp_path / "a", maps=False)
    shutil.rmtree(tmp_path / "in")
    assert geoint.run(shutil.move(tmp_path / "a", tmp_path / "b")).summary == first.summary


@pytest.mark.slow
@pytest.mark.parametrize("edit", ["dbf", "cpg"])
def test_a_changed_or_lost_side_file_is_reported(tmp_path, edit):
    geoint.ras_check(saved(tmp_path / "in", "shp")).write(tmp_path / "a", maps=False)
    side = tmp_path / "a/inputs/platforms" / f"p.{edit}"
    if edit == "dbf":
        side.write_bytes(side.read_bytes().replace(b"21.0", b"22.0"))
    else:
        side.unlink()
    assert len(changes(geoint.run(tmp_path / "a"))) == 1


@pytest.mark.slow
def test_the_first_releases_hash_of_a_shapefile_still_holds(tmp_path):
    result = geoint.ras_check(saved(tmp_path, "shp"))
    hashes = {"platforms": result.summary["inputs"][0]["sha256"]}
    study = {"command": "ras check", "platforms": "p.shp", "sha256": hashes}
    (tmp_path / "s.toml").write_text(tomli_w.dumps(study), "utf-8")
    assert not changes(geoint.run(tmp_path / "s.toml"))


def test_a_stored_tile_is_known_under_another_number(tmp_path):
    (tmp_path / "b.tif").write_text("heights", "utf-8")
    tile = Input.of("dem_1", tmp_path / "b.tif")
    assert not tile.differs_from("dem_1", {"dem_1": "of a tile far away", "dem_2": tile.sha256})
    assert tile.differs_from("dem_1", {"dem_1": "of its earlier content", "clutter_1": tile.sha256})


@pytest.mark.slow
def test_a_geopackages_pending_commits_are_copied_and_hashed(tmp_path):
    path = saved(tmp_path / "in", "gpkg")
    with closing(sqlite3.connect(path, isolation_level=None)) as qgis:
        qgis.execute("PRAGMA journal_mode=WAL")
        geoint.ras_check(path).write(tmp_path / "before", maps=False, copy_inputs=False)
        qgis.execute("DELETE FROM p WHERE name = 'B'")
        assert changes(geoint.run(tmp_path / "before"))
        first = geoint.ras_check(path)
        first.write(tmp_path / "copied", maps=False)
        first.write(tmp_path / "referred", maps=False, copy_inputs=False)
    assert {pair["platform"] for pair in first.summary["pairs"]} == {"A"}
    for folder in ("copied", "copied", "referred"):  # closing has merged the commits
        again = geoint.run(tmp_path / folder)
        assert again.summary["pairs"] == first.summary["pairs"]
        assert not changes(again)


@pytest.mark.parametrize(
    ("link", "is_copied"), [("e.tle", True), ("sets\\e.tle", True), ("../e.tle", False)]
)
def test_a_toml_file_is_copied_only_with_the_files_that_it_names(tmp_path, link, is_copied):
    (toml := tmp_path / "in" / "c.toml").parent.mkdir()
    toml.write_text(f"elements = '{link}'", "utf-8")
    (linked := toml.parent / link.replace("\\", "/")).parent.mkdir(exist_ok=True)
    linked.write_text("sets", "utf-8")
    inputs = with_linked_file({"c": Input.of("c", toml)}, "elements", linked)
    places = {place for item in inputs.values() for place in item.copies}
    wanted = {"inputs/c/c.toml", "inputs/c/" + link.replace("\\", "/")}
    assert places == (wanted if is_copied else set())


@pytest.mark.slow
def test_a_traffic_file_and_its_tables_travel_with_the_result(tmp_path):
    inputs = shutil.copytree(ROOT / "data/inputs", tmp_path / "in")
    files = {"constellation": "mss_constellation.toml", "traffic": "mss_traffic_tdma.toml"}
    first = geoint.mss_fdp(**{k: inputs / name for k, name in files.items()}, lat=48, days=0.2)
    first.write(tmp_path / "a", maps=False)
    shutil.rmtree(inputs)
    again = geoint.run(tmp_path / "a")
    assert again.summary["fdp_percent"] == first.summary["fdp_percent"]
    assert again.summary["inputs"] == first.summary["inputs"]


def test_of_a_folder_of_tiles_only_those_read_are_recorded(tmp_path):
    class Tiles(Model):
        dem: tuple[File, ...] = ()

    (tmp_path / "tiles").mkdir()
    for name in ("tiles/a.tif", "tiles/far.tif", "b.tif"):
        (tmp_path / name).write_text(name, "utf-8")
    run = Run("geo horizon", Tiles(dem=[tmp_path / "b.tif", tmp_path / "tiles"]), Execution())
    run.use_files("dem", [tmp_path / "tiles/a.tif", tmp_path / "b.tif"])
    stored = tomllib.loads(StudyRecord("", run.parameters, run.inputs).as_toml(tmp_path))
    assert stored["dem"] == ["inputs/dem_1/a.tif", "inputs/dem_2/b.tif"]
    assert [place for item in run.inputs.values() for place in item.copies] == stored["dem"]


@pytest.mark.slow
def test_copying_can_be_turned_off(tmp_path):
    source, folder = saved(tmp_path / "in", "shp"), tmp_path / "a"
    first = command("ras", "check", source, "--no-copy-inputs", "--no-maps", "--json", "-o", folder)
    assert not (folder / "inputs").exists()
    assert geoint.run(folder).summary == first.summary
    with pytest.warns(geoint.GeointWarning, match="is not copied"):
        geoint.ras_check(PLATFORMS).write(tmp_path / "b", maps=False, copy_inputs=False)
    assert not (tmp_path / "b" / "inputs").exists()


def test_a_python_object_is_named_in_the_study_file_and_refused_there(tmp_path):
    text = StudyRecord("ras check", {"pattern": Path.cwd}, {}).as_toml(tmp_path)
    (tmp_path / "study.toml").write_text(text, "utf-8")
    with pytest.raises(geoint.InputError, match="pattern was a Python object: cwd"):
        read_study_file(tmp_path)


@pytest.mark.slow
def test_a_moved_folder_says_which_input_was_left_behind(tmp_path):
    result = geoint.ras_check(saved(tmp_path / "in", "shp"))
    result.write(tmp_path / "a", maps=False, copy_inputs=False)
    (moved := tmp_path / "archive" / "a").parent.mkdir()
    with pytest.raises(geoint.InputError, match=r"platforms = '\.\./in/p\.shp'.* not copied"):
        geoint.run((tmp_path / "a").rename(moved))
