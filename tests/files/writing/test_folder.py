import csv
import json
import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from helpers import geoint as command
from helpers import strict_json

import geoint
from geoint.files.writing import contents

NAMES = ['=HYPERLINK("x")', "<script>", "$x^$", "臼田"]
SITES = pd.DataFrame({"name": NAMES, "lat": [-89.8, 0, 40, 36], "lon": [0, 179.9, 10, 138]})


def snapshot(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def result():
    return geoint.ras_zones(sites=SITES.assign(height_m=0, licence=["007", "b", None, "d"]))


def test_geojson_follows_rfc_7946(result, tmp_path):
    result.write(tmp_path, maps=False)
    layer = strict_json((tmp_path / "separation.geojson").read_text("utf-8"))
    assert layer.keys() == {"type", "features"}
    assert [feature["properties"]["name"] for feature in layer["features"]] == NAMES
    assert layer["features"][0]["properties"]["licence"] == "007"
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in layer["features"]]
    assert shapely.is_valid(shapes).all()
    assert all(part.exterior.is_ccw for part in shapely.get_parts(shapes))
    assert shapely.box(-180, -90, 180, 90).covers(shapely.GeometryCollection(shapes))
    assert shapely.get_num_geometries(shapes).tolist() == [1, 2, 1, 1]
    assert json.loads((tmp_path / "exceedance.geojson").read_text("utf-8"))["features"] == []


def test_a_formula_stays_text_in_csv_and_a_negative_number_a_number(result, tmp_path):
    result.write(tmp_path, maps=False)
    with (tmp_path / "sites.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == [f"'{NAMES[0]}", *NAMES[1:]]
    assert rows[0]["lat"] == "-89.8"


def test_a_failure_while_writing_leaves_the_earlier_result_whole(result, tmp_path, monkeypatch):
    geoint.ras_zones(site="Effelsberg").write(tmp_path, maps=False)
    before = snapshot(tmp_path)

    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(contents, "write_csv", interrupted)
    for folder in (tmp_path, tmp_path / "new"):
        with pytest.raises(KeyboardInterrupt):
            result.write(folder, maps=False)
    assert snapshot(tmp_path) == before
    assert not (tmp_path / "new").exists()


def test_a_file_held_open_undoes_the_whole_change(result, tmp_path, monkeypatch):
    geoint.ras_zones(site="Effelsberg").write(tmp_path, maps=False)
    before, replace = snapshot(tmp_path), Path.replace

    def locked(path, target):
        if path == tmp_path / "summary.json":
            raise PermissionError(13, "Permission denied", str(path))
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(geoint.InputError, match="open in another program"):
        result.write(tmp_path, maps=False)
    assert snapshot(tmp_path) == before


@pytest.mark.slow
def test_stale_and_edited_files_are_set_aside_and_others_left(result, tmp_path):
    geoint.ras_zones(country="BE").write(tmp_path, maps=False)
    (tmp_path / "notes.txt").write_text("mine", "utf-8")
    (tmp_path / "sites.csv").write_text("edited", "utf-8")
    with pytest.warns(geoint.GeointWarning, match="allowed.geojson, sites.csv"):
        result.write(tmp_path, maps=False)
    assert (tmp_path / "notes.txt").read_text("utf-8") == "mine"
    assert (tmp_path / "earlier" / "sites.csv").read_text("utf-8") == "edited"
    assert not (tmp_path / "allowed.geojson").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "why"), [("sites.csv", "an input"), ("summary.json", "not a file")]
)
def test_no_run_replaces_its_input_or_a_strangers_file(tmp_path, name, why):
    source = tmp_path / ("sites.csv" if name == "sites.csv" else "mine.csv")
    for path in (source, tmp_path / name):
        SITES.to_csv(path, index=False)
    before = snapshot(tmp_path)
    outcome = command("ras", "zones", "--sites", source, "--no-maps", "-o", tmp_path)
    assert outcome.code == 2
    assert why in outcome.err
    assert snapshot(tmp_path) == before


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["file", "frame", "geoframe"])
def test_a_result_folder_repeats_its_study_wherever_it_is_taken(tmp_path, kind):
    points = gpd.points_from_xy(SITES.lon, SITES.lat, crs=4326)
    SITES.to_csv(tmp_path / "mine.csv", index=False)
    source = {
        "file": tmp_path / "mine.csv",
        "frame": SITES,
        "geoframe": gpd.GeoDataFrame(SITES[["name"]], geometry=points),
    }[kind]
    first = geoint.ras_zones(sites=source, filter_db=83)
    first.write(tmp_path / "a", maps=False)
    (tmp_path / "mine.csv").unlink()
    shutil.move(tmp_path / "a", tmp_path / "b")
    again = geoint.run(tmp_path / "b")
    for key in ("sites", "assumptions", "warnings"):
        assert again.summary[key] == first.summary[key]


@pytest.mark.slow
def test_a_study_run_into_its_own_folder_is_left_as_written(tmp_path):
    text = '# mine\ncommand = "ras zones"\nsite = "Effelsberg"\n'
    (tmp_path / "study.toml").write_text(text, "utf-8")
    for _ in range(2):
        assert command("run", tmp_path / "study.toml", "-o", tmp_path, "--no-maps").code == 0
    assert (tmp_path / "study.toml").read_text("utf-8") == text
    assert "separation_km = 50.0" in (tmp_path / "study.resolved.toml").read_text("utf-8")


@pytest.mark.slow
def test_a_changed_input_is_reported(tmp_path):
    SITES.to_csv(tmp_path / "mine.csv", index=False)
    geoint.ras_zones(sites=tmp_path / "mine.csv").write(tmp_path / "a", maps=False)
    SITES[:2].to_csv(tmp_path / "a" / "inputs" / "sites" / "mine.csv", index=False)
    assert any("has changed" in text for text in geoint.run(tmp_path / "a").summary["warnings"])
