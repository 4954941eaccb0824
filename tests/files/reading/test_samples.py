"""Public files, as published. Expected values are those printed in the files."""

import pandas as pd
import pytest

from geoint.core.errors import InputError
from geoint.files.reading import CITIES, Reader

UN_TABLE = "cities/WUP2018-F12-Cities_Over_300K.xls"


def city(frame, name):
    return frame.set_index("name").loc[name, ["population", "country"]].tolist()


@pytest.mark.slow
def test_the_un_table(samples, read, said):
    cities = read(samples / UN_TABLE, CITIES, year=2015)
    assert len(cities) == 1860
    assert city(cities, "Herat") == [466_703, "AF"]
    assert city(cities, "Windhoek")[1] == "NA"
    assert (cities["country"] != "").all()
    with pytest.raises(InputError, match="--year"):
        read(samples / UN_TABLE, CITIES)


@pytest.mark.slow
def test_a_users_export_of_it_has_the_same_countries(samples, read):
    cities = read(samples / "cities/WUP2018-F22_2020_user_export.csv", CITIES)
    assert city(cities, "Kabul") == [4_222_000, "AF"]
    assert cities["country"].equals(read(samples / UN_TABLE, CITIES, year=2020)["country"])


@pytest.mark.slow
def test_natural_earths_places(samples, read):
    cities = read(samples / "cities/ne_50m_populated_places.geojson", CITIES)
    assert len(cities) == 1249
    assert city(cities, "Bombo") == [75_000, "UG"]


def test_casacores_degrees_and_ecef_agree(samples, read):
    path = samples / "ras/casacore_observatories.csv"
    sites, from_ecef = read(path), read(pd.read_csv(path)[["X", "Y", "Z"]])
    assert len(sites) == 40
    for name, tolerance in (("lat", 1e-7), ("lon", 1e-7), ("height_m", 0.01)):
        assert from_ecef[name].tolist() == pytest.approx(sites[name].tolist(), abs=tolerance)


def test_the_fccs_unsigned_west_longitudes(samples, read, said):
    path = samples / "ras/cfr47_25.213_dms.csv"
    sites = read(path, unit=["lon=west"])
    assert sites["lon"][0] == pytest.approx(-(66 + 45 / 60 + 11 / 3600))
    assert sites["name"][2] == "station 3"
    assert not said.warnings
    read(path)
    assert "China" in said.warnings[0]


def test_every_vector_file_reads_or_is_refused_as_lines(samples, read):
    paths = sorted((samples / "vector").iterdir())
    assert paths
    for path in paths:
        if path.stem in ("point", "extended_data"):
            assert read(path)["lon"][0] == -122.0822035425683
        elif path.stem in ("am_line", "linestring", "multigeometry"):
            with pytest.raises(InputError, match="where a polygon is needed"):
                Reader().polygons(path)
        else:
            areas = Reader().polygons(path)
            assert areas.is_valid.all()
            assert abs(areas.total_bounds).max() <= 180
