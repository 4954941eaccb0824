import pytest
from helpers import ROOT, geoint

from geoint.methods import f1819
from geoint.validation import f1509, f1509_time
from geoint.validation.figure import Figure


def printed_columns(text):
    """Where, what, printed and tolerance; the last digit of ours may differ between machines."""
    rows = [line.split("|") for line in text.splitlines() if line.count("|") == 8]
    return [(*row[1:4], *row[6:8]) for row in rows]


@pytest.mark.slow
def test_every_printed_figure_is_met_and_the_manual_lists_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = geoint("validate")
    assert outcome.code == 0, outcome.out
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    assert len(printed_columns(page)) > 100
    assert printed_columns(outcome.out) == printed_columns(page)
    assert "24 are elevation angles" in outcome.out  # Table 1's 23 rows and their mean
    assert "none of its figures tests one" in outcome.out
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_grid_is_not_blamed_for_a_level_above_that_on_the_axis():
    alone = [figure for figure in f1509.figures() if figure.name.startswith("Main city alone")]
    above = [figure for figure in alone if figure.printed > figure.computed]
    assert len(above) == 4
    assert all(("not known" in figure.reason) == (figure in above) for figure in alone)


@pytest.mark.slow
def test_a_fault_in_a_formula_exits_1(monkeypatch):
    monkeypatch.setattr(f1819.levels, "FREQUENCY_GHZ", 60.0)
    for slow in (f1509, f1509_time):
        monkeypatch.setattr(slow, "figures", lambda *_: [])
    outcome = geoint("validate", "--json")
    assert outcome.code == 1
    assert {row["recommendation"] for row in outcome.summary["figures"] if row["missed"]} == {
        "F.1819"
    }


@pytest.mark.parametrize(
    ("computed", "bound", "missed"),
    [
        (10.05, None, False),
        (9.8, None, True),
        (float("nan"), None, True),
        (None, None, True),
        (5, "at most", False),
        (11, "at most", True),
        (5, "at least", True),
    ],
)
def test_what_counts_as_a_miss(computed, bound, missed):
    assert Figure("", "", 10, computed, 0.1, bound=bound).missed == missed
