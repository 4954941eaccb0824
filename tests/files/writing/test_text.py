"""The fast text writers against pandas' CSV writer, shapely and the standard library's JSON."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from helpers import strict_json

from geoint.files.plain import plain
from geoint.files.writing import text

TABLE = pd.DataFrame(
    {
        "level": [1 / 3, -2.5e-17, 1e22, -0.0, 0.0],
        "margin, dB": [np.nan, 1.5, np.inf, -np.inf, 123456789.123456],
        "count": [1, -2, 3, 2**62, 0],
        "passes": [True, False, True, True, False],
        "optional": pd.array([1, None, 3, 4, -5], dtype="Int64"),
        "name": ['a "b"', "c,d\r\ne", None, "臼田 😀 100%s", ""],
        "kind": pd.Categorical(["hub", None, "hub", "dish", "dish"]),
        "mixed": [-1e-9, "x", None, 1, True],
        "day": pd.to_datetime(["2020-01-02", None, "2021-03-04", "2021-03-05", "2021-03-06"]),
    }
)


@pytest.fixture(autouse=True, params=[2, 5])
def several_blocks(monkeypatch, request):
    monkeypatch.setattr(text, "_ROWS_AT_ONCE", request.param)


@pytest.mark.parametrize("table", [TABLE, TABLE[["name"]], TABLE[:0]], ids=["all", "one", "empty"])
def test_csv_is_as_pandas_writes_it(tmp_path, table):
    text.write_csv(table, tmp_path / "t.csv")
    finite = table.mask(table.isin([np.inf, -np.inf]))
    wanted = finite.to_csv(index=False, float_format="%.10g", lineterminator="\r\n")
    assert (tmp_path / "t.csv").read_bytes().decode("utf-8-sig") == wanted


def test_a_table_becomes_the_rows_that_its_values_would_one_by_one():
    wanted = [{k: plain(v) for k, v in row.items()} for row in TABLE.to_dict("records")]
    assert json.dumps(plain(TABLE)) == json.dumps(wanted)


def test_a_long_summary_is_ascii_and_reads_back_exactly():
    summary = {"rows": plain(TABLE)}
    written = text.summary_json(summary)
    assert written.isascii()
    assert json.dumps(strict_json(written)) == json.dumps(summary)


def test_geojson_reads_back_exactly_with_points_among_other_shapes(tmp_path):
    points = [shapely.Point(-179.12345678, 1e-7), shapely.Point(0, 90)]
    shapes = [*points, None, points[0], shapely.box(0, 0, 1, 1)]
    table = TABLE.assign(broken=pd.Series(["\udcff", *"abcd"], dtype=object))
    text.write_geojson(gpd.GeoDataFrame(table, geometry=shapes), tmp_path / "l.geojson")
    features = strict_json((tmp_path / "l.geojson").read_text("utf-8"))["features"]
    assert [f["properties"] for f in features] == plain(TABLE.assign(broken=list("?abcd")))
    point = {"type": "Point", "coordinates": [-179.1234568, 1e-7]}
    assert [features[n]["geometry"] for n in (0, 2, 3)] == [point, None, point]
