import csv
import io
import json

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sgp4 import exporter, omm
from sgp4.api import Satrec
from sgp4.io import fix_checksum
from skyfield.api import EarthSatellite, load
from skyfield.framelib import itrs

from geoint.core import accounts, notices
from geoint.core.errors import InputError
from geoint.files.orbits import read_element_sets

TLE = ROOT / "data" / "inputs" / "satellites.tle"
NAME, ONE, TWO = TLE.read_text(encoding="utf-8").splitlines()[:3]
FIELDS = exporter.export_omm(Satrec.twoline2rv(ONE, TWO), NAME)  # sgp4's own conversion
SECONDS = [0, 86_400]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "sets.txt").write_bytes(text.encode(encoding))
        return read_element_sets(tmp_path / "sets.txt")

    return read


def numbered(number):
    return "\n".join(fix_checksum(line[:2] + number + line[7:]) for line in (ONE, TWO))


def as_csv(fields, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([fields, fields.values()])
    return text.getvalue()


def as_xml(fields, namespace=""):
    body = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
    return f'<?xml version="1.0"?><omm {namespace}><body><segment>{body}</segment></body></omm>'


COMMAS = {k: str(v).replace(".", ",") if isinstance(v, float) else v for k, v in FIELDS.items()}
FORMS = {
    "three lines": (f"{NAME}\n{ONE}\n{TWO}", NAME, 99901),
    "CRLF and padding": (f"{NAME}   \r\n{ONE} \r\n{TWO}\r\n\r\n", NAME, 99901),
    "no name": (f"{ONE}\n{TWO}\n", "99901", 99901),
    "line zero": (f"# saved\n0 {NAME}\n{ONE}\n{TWO}\n", NAME, 99901),
    "a name like a line": (f"1 KUNS [+]\n{ONE}\n{TWO}\n", "1 KUNS [+]", 99901),
    "a name like a header": (f"EPOCH 1\n{ONE}\n{TWO}\n", "EPOCH 1", 99901),
    "space-padded number": (numbered("    5"), "5", 5),
    "Alpha-5": (numbered("J2931"), "182931", 182931),
    "CSV": (as_csv(FIELDS), NAME, 99901),
    "CSV with decimal commas": (as_csv(COMMAS, ";"), NAME, 99901),
    "CSV under a title": (f"sep=;\nMy satellites\n\n{as_csv(COMMAS, ';')}", NAME, 99901),
    "JSON": (json.dumps([FIELDS]), NAME, 99901),
    "JSON of strings": (json.dumps({k: str(v) for k, v in FIELDS.items()}), NAME, 99901),
    "whole numbers as floats": (as_csv(FIELDS | {"EPHEMERIS_TYPE": 0.0}), NAME, 99901),
    "nine digits": (json.dumps(FIELDS | {"NORAD_CAT_ID": 799_500_001}), NAME, 799_500_001),
    "day of the year": (json.dumps(FIELDS | {"EPOCH": "2025-001T00:00:00Z"}), NAME, 99901),
    "XML": (as_xml(FIELDS), NAME, 99901),
    "XML in a namespace": (as_xml(FIELDS, 'xmlns="urn:ccsds:schema:ndmxml"'), NAME, 99901),
    "key-value": (
        "CCSDS_OMM_VERS = 2.0\n"
        + "\n".join(f"{k} = {v}{' [deg]' * (k == 'INCLINATION')}" for k, v in FIELDS.items()),
        NAME,
        99901,
    ),
}


@pytest.mark.parametrize(("text", "name", "number"), FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_satellite(read, text, name, number):
    sets, expected = read(text), read_element_sets(TLE).select(0).states(SECONDS).position_km
    assert (sets.names, sets.numbers.tolist()) == ((name,), [number])
    np.testing.assert_allclose(sets.states(SECONDS).position_km, expected, atol=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_name_stays_text_in_any_unicode_encoding(read, encoding):
    assert read(f"きぼう\n{ONE}\n{TWO}\n", encoding).names == ("きぼう",)


def test_a_year_from_57_is_in_the_last_century(read):
    assert read(f"{fix_checksum(ONE[:18] + '57' + ONE[20:])}\n{TWO}").start.year == 1957


FAULTS = {
    "collapsed": (f"{NAME}\n{' '.join(ONE.split())}\n{TWO}", "line 2 does not have.*collapsed"),
    "checksum": (f"{NAME}\n{ONE}\n{TWO.replace('51.6', '52.6')}", "line 3 fails its checksum"),
    "cut short": (f"{NAME}\n{ONE}", "line 2 is the last"),
    "swapped": (f"{TWO}\n{ONE}", "line 1 should be line 1"),
    "mismatched": (f"{ONE}\n{numbered('00005')[70:]}", "line 2 is for satellite 5"),
    "SGP4-XP": (f"{fix_checksum(ONE[:62] + '4' + ONE[63:])}\n{TWO}", "EPHEMERIS_TYPE is '4'"),
    "empty": ("", "no element sets"),
    "a server's reply": ("No GP data found", "TLE"),
    "a web page": ("<html><body></body></html>", "no element sets"),
    "broken XML": (as_xml(FIELDS)[:-9], "not XML"),
    "entities": ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "not XML"),
    "broken JSON": (json.dumps([FIELDS])[:-1], "not JSON"),
    "another theory": (as_xml(FIELDS | {"MEAN_ELEMENT_THEORY": "DSST"}), "segment 1.*DSST"),
    "another frame": (json.dumps(FIELDS | {"REF_FRAME": "EME2000"}), "entry 1.*EME2000"),
    "no drag": (json.dumps(FIELDS | {"BSTAR": None}), "has no BSTAR"),
    "hyperbola": (as_csv(FIELDS | {"ECCENTRICITY": 1.2}), "row 2: ECCENTRICITY is '1.2'"),
    "not a number": (as_csv(FIELDS | {"INCLINATION": "nan"}), "INCLINATION is 'nan'"),
    "a spreadsheet's date": (as_csv(FIELDS | {"EPOCH": "01/02/2025 00:00"}), "EPOCH is '01/02"),
    "a date with no time": (as_csv(FIELDS | {"EPOCH": "2025-01-01"}), "EPOCH is '2025-01-01'"),
    "ragged": (as_csv(FIELDS) + "a,b\n", "row 3 has 2 cells"),
}


@pytest.mark.parametrize(("text", "message"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_refused_with_its_place(read, text, message):
    with pytest.raises(InputError, match=f"sets.txt.*{message}"):
        read(text)


def records_by_sgp4(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".tle":
        lines = [line for line in text.splitlines() if line[:2] in ("1 ", "2 ")]
        return [Satrec.twoline2rv(*pair) for pair in zip(lines[::2], lines[1::2], strict=True)]
    parse = {".csv": omm.parse_csv, ".xml": omm.parse_xml, ".json": json.load}[path.suffix]
    records = []
    for fields in parse(io.StringIO(text)):
        records.append(Satrec())
        omm.initialize(records[-1], fields)
    return records


@pytest.mark.slow
def test_every_public_sample_matches_skyfield(samples):
    """Skyfield knows UT1, which we take as UTC. They differ by under 0.9 s of the Earth's turn."""
    scale, paths = load.timescale(), sorted((samples / "orbits").iterdir())
    assert len(paths) >= 10
    for path in paths:
        sets, records = read_element_sets(path).for_run(3600), records_by_sgp4(path)
        assert sets.numbers.tolist() == [record.satnum for record in records]
        moment = scale.from_datetime(sets.start)
        seen = [EarthSatellite.from_satrec(record, scale).at(moment) for record in records]
        expected = np.array([place.frame_xyz(itrs).km for place in seen])
        in_ut1 = sets.states(0).turned(-7.2921159e-5 * moment.dut1).position_km[:, 0]
        assert abs(moment.dut1) < 0.9
        np.testing.assert_allclose(in_ut1, expected, rtol=0, atol=0.002, err_msg=path.name)


def at(*, number="99901", anomaly=0.0, day=None):
    """The first satellite's two lines, with another number, mean anomaly or day of the year."""
    one = ONE if day is None else f"{ONE[:20]}{day:012.8f}{ONE[32:]}"
    two = f"{TWO[:43]}{anomaly:8.4f}{TWO[51:]}"
    return "\n".join(fix_checksum(line[:2] + number + line[7:]) for line in (one, two))


TEXT = st.sampled_from(
    [
        *("Weekly elements, issue 14", "/EX", "<pre>", "Key: mean motion in rev/day", ""),
        "1 AAAAAU 00  0  0 BBBBB.BBBBBBBB  .CCCCCCCC  00000-0  00000-0 0  DDDZ",
        "2 AAAAA EEE.EEEE FFF.FFFF GGGGGGG HHH.HHHH III.IIII JJ.JJJJJJJJKKKKKZ",
    ]
)


@pytest.mark.slow
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    sets=st.lists(st.tuples(st.integers(0, 5), st.lists(TEXT, max_size=2)), min_size=1, max_size=6),
    number=st.sampled_from(["99999", "00001", "12345"]),
    one_name=st.booleans(),
)
def test_every_satellite_is_counted_once_among_any_text(read, sets, number, one_name):
    """Six places 60° apart share a number. A place that comes twice is a true repeat."""
    lines = []
    for place, text in sets:
        lines += [
            *text,
            "SAT" if one_name else f"SAT {place}",
            at(number=number, anomaly=60 * place),
        ]
    with notices.collect(), accounts.collect() as opened:
        kept = read("\n".join([*lines, "/END"])).for_run(60)
    assert sorted(kept.mean_anomaly_deg) == sorted({60 * place for place, _ in sets})
    assert opened[0].used == len(kept)
    assert opened[0].records == len(sets) + sum(bool(t) for _, text in sets for t in text) + 1


def test_a_satellite_that_was_renamed_is_still_one(read):
    """The second set is the first, carried on for one whole revolution by its mean motion."""
    later = 1 + 1 / float(TWO[52:63])
    text = f"OBJECT A\n{at(number='12345', day=1)}\nNEW NAME\n{at(number='12345', day=later)}"
    with notices.collect():
        assert read(text).for_run(60).names == ("NEW NAME",)


@pytest.mark.parametrize(("field", "bstar"), [("45000-10", 0.45e-10), ("-4500-11", -0.45e-11)])
def test_a_drag_term_with_a_two_digit_exponent(read, field, bstar):
    assert read(f"{fix_checksum(ONE[:53] + field + ONE[61:])}\n{TWO}").bstar[0] == bstar


@pytest.mark.parametrize("damaged", [f"> {ONE}\n> {TWO}", f"{ONE[2:]}\n{TWO[2:]}", TWO, TWO[1:]])
def test_a_damaged_set_is_never_passed_over_as_text(read, damaged):
    with pytest.raises(InputError, match="line 3 should be line 1"):
        read(f"{ONE}\n{TWO}\n{damaged}")


def test_a_file_that_was_cut_short_in_a_line_is_refused(read):
    with pytest.raises(InputError, match="line 3 does not have"):
        read(f"{ONE}\n{TWO}\n{ONE[:16]}")


def test_sets_that_are_commented_out_are_in_the_account(read):
    with notices.collect(), accounts.collect() as opened:
        sets = read(f"# {ONE}\n# {TWO}\n{NAME}\n# checked\n{ONE}\n{TWO}")
    assert sets.names == (NAME,)
    assert opened[0].left_out[0].which == "line 1, line 2 and line 4"


def test_brackets_in_a_name_are_no_unit(read):
    fields = FIELDS | {"OBJECT_NAME": "STARLINK-11072 [DTC]"}
    text = "CCSDS_OMM_VERS = 2.0\n" + "\n".join(f"{k} = {v}" for k, v in fields.items())
    assert read(text).names == ("STARLINK-11072 [DTC]",)
