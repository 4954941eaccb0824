"""A result with everything in it that a writer could get wrong."""

from datetime import date

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint.drawing.figures import Around, Features, Field, Map, Plot, Scale, Sheet
from geoint.files.study_file import StudyRecord
from geoint.framework.result import Result

NAMES = [
    '=HYPERLINK("x","y")',
    "</script><script>window.ran = 1</script>",
    "<img src=x onerror='window.ran = 1'><!--",
    "$x^$ $$x$$ @{x} $[name] {{ 7 * 7 }}",
    "臼田 & ]]>",
    "<r>rich</r>",
]
LONG_TEXT = "臼田 " * 200
SCALE = Scale("Level, dB", -30, 30, threshold=10)


def level_db(*, lat, lon):
    """A plane, which bilinear interpolation gives back exactly."""
    return 4 * (lat - 50) + 2 * (lon - 10)


def plane_field(lon=None, outline=None):
    lat, lon = np.linspace(45, 55, 21), np.linspace(2, 18, 33) if lon is None else lon
    return Field(lat, lon, level_db(lat=lat[:, None], lon=lon), SCALE, outline)


def stations():
    columns = {
        "name": NAMES,
        "Name": list("abcdef"),
        "fid": [7, 7, 7, 1, 2, 3],
        "geom": list("uvwxyz"),
        "description": ["mine"] * 6,
        "passes": [True, False, True, True, False, True],
        "margin_db": [12.25, -3.5, np.inf, np.nan, -np.inf, 0.125],
        "spfd_dbw_m2_mhz": np.arange(6) - 170.5,
        "spfd_dbw_mhz": np.arange(6) - 140.5,
        "area_km2": [510065621.724, 1.5, 2, 3, 4, 5],
        "power_w": [1e-20, 1, 2, 3, 4, 5],
        "licence": [2**53 + 1, 1, 2, 3, 4, 5],
        "count": pd.array([1, None, 3, 4, 5, 6], dtype="Int64"),
        "checked": [True, None, False, True, True, True],
        "remark": [LONG_TEXT, None, "bell\x07", "", "two\nlines", "007"],
        "mixed": [1, "two", [3, 4], {"five": 5}, date(2020, 1, 2), None],
        "since": pd.to_datetime(["2020-01-02"] * 5 + [None]),
        "kind": pd.Categorical(["hub", "subscriber"] * 3),
        "nothing": [None] * 6,
        "局名": list("一二三四五六"),
        "<b>header</b>": 1.0,
        2020: 5,
    }
    points = shapely.points([10, 7, 13, 7, 13, 10], [50, 48, 48, 52, 52, 52.5])
    return GeoDataFrame(columns, geometry=points, crs=4326)


def awkward_result():
    points = stations()
    ring = shapely.box(8.5, 47.5, 11.5, 49.5) - shapely.box(9.5, 48, 10.5, 49)
    zones = GeoDataFrame({"name": ["ring"]}, geometry=[ring], crs=4326)
    line, point = shapely.LineString([(6, 47), (6, 53)]), shapely.Point(14, 50)
    both = shapely.GeometryCollection([shapely.LineString([(15, 47), (15, 53)]), point])
    paths = GeoDataFrame({"row": [0, 1, 2, 3]}, geometry=[line, point, None, both], crs=4326)
    field, nowhere = plane_field(), zones[:0]
    items = [
        field,
        Features(nowhere, "Over the threshold", "exceedance"),
        Features(zones.sort_values("name"), "Zone <b>$$x$$</b>", "coordinate"),
        Features(paths, "Paths", "track"),
        Features(points, "Stations", "site", names="name", size_by="count"),
    ]
    verdict = f"Fails at {NAMES[1]}"
    summary = {
        "command": "ras check",
        "result": "fails",
        "passes": False,
        "warnings": [f"Look at {NAMES[2]}"],
        "notes": [f"Read {NAMES[3]}"],
        "assumptions": [{"name": "eirp_dbw", "standing": "fitted", "text": NAMES[0]}],
        "inputs": [{"name": "sites", "file": "臼田.csv", "sha256": "ab" * 32}],
        "data_credits": ["Borders: Natural Earth"],
        "version": "0.0",
    }
    return Result(
        verdict,
        summary,
        layers={"stations": points, "zones": zones, "paths": paths, "exceedance": nowhere},
        tables={
            "stations": pd.DataFrame(points.drop(columns="geometry")),
            "long": pd.DataFrame({"step": range(1234)}),
            "empty": pd.DataFrame({"level_db": []}),
        },
        brief=pd.DataFrame(points[["name", "passes", "margin_db"]]),
        figures={
            "map": Map(verdict, NAMES[3], Around(shapely.box(6, 47, 14, 53)), items),
            "curve": Plot("A curve", "", lambda figure: figure.add_subplot().plot([0, 1]), 2),
        },
        fields={"level": field},
        sheet=Sheet("Method: a test."),
        record=StudyRecord("ras check", {"frequency_ghz": 47.123456, "title": NAMES[1]}, {}),
    )
