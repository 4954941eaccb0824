"""The seven laws that every study keeps. Each takes a `Case` and a seed, and asserts."""

from functools import cache

import numpy as np

from geoint import InputError
from geoint.drawing.figures import Features, Map

MAP_ERROR_DB = 0.5
"""The most by which a place that a map clears may fail its point command."""
_JUST_FAILING_DB = 0.5
_SMALL_CHANGE_DB = 0.1


@cache
def drawn(case, seed):
    values = case.draw(np.random.default_rng(seed))
    return values, case.run(values)


def some(items):
    """A law that tried nothing has shown nothing."""
    items = list(items)
    assert items
    return items


def more_never_helps(case, seed):
    """1. More power, another transmitter or a lower threshold never improves the margin."""
    values, result = drawn(case, seed)
    before_db = case.margin_db(result)
    after_db = [
        case.margin_db(case.run(harsher))
        for harsher in some(case.harsher(values, np.random.default_rng(seed)))
    ]
    assert max(after_db) <= before_db + case.noise_db
    assert min(after_db) < before_db, "the case is one in which nothing matters"


def a_blank_never_passes_in_silence(case, seed):
    """2. Blanking a cell, or leaving out an optional file, never turns a failure into a pass
    without a condition."""
    values, result = drawn(case, seed)
    values = case.louder(values, case.margin_db(result) + _JUST_FAILING_DB)
    failure = case.run(values).summary
    assert not failure["passes"]
    for what, blanked in some(case.blanked(values)):
        try:
            summary = case.run(blanked).summary
        except InputError:
            continue  # a refusal is no pass
        if summary["passes"]:
            assert set(summary["conditions"]) - set(failure["conditions"]), what


def other_terms_give_the_same(case, seed):
    """3. The same case in other terms gives the same result."""
    values, result = drawn(case, seed)
    for restated in some(case.restated(values)):
        other = case.run(restated)
        assert other.summary.get("result") == result.summary.get("result")
        assert np.isclose(case.margin_db(other), case.margin_db(result), 0, case.noise_db)


def the_highest_eirp_passes(case, seed):
    """4. The highest allowed e.i.r.p. passes when it is fed back, also with another seed."""
    values, result = drawn(case, seed)
    for highest in some(case.at_highest_eirp(values, result)):
        assert case.run(highest).summary["result"] == "passes"


def a_map_agrees_with_its_point_command(case, seed):
    """5. No place outside a zone fails, and no raster allows more than the check does."""
    values, result = drawn(case, seed)
    for point in some(case.cleared_by_the_map(values, result, np.random.default_rng(seed))):
        margin_db = point.summary["deciding_margin_db"]
        is_close = margin_db is not None and margin_db >= -MAP_ERROR_DB
        assert point.summary["passes"] or is_close, point.verdict


def what_is_drawn_is_what_is_judged(case, seed):
    """6. A map shows the verdict and its threshold, marks each row as it was judged, and draws the
    zones of the layers."""
    _, result = drawn(case, seed)
    summary, judged = result.summary, result.layers.get("exceedance")
    assert any(summary["subtitle"] in figure.subtitle for figure in result.figures.values())
    if judged is not None and summary.get("passes") and case.only_failures_have_a_zone:
        assert judged.empty
    for chart in result.figures.values():
        items = chart.items if isinstance(chart, Map) else ()
        for item in items:
            if isinstance(item, Features) and len(item.frame):
                _assert_drawn_as_judged(item, result)
    if isinstance(chart := result.figures.get("map"), Map):
        assert summary["subtitle"] in chart.subtitle
        assert result.verdict.startswith(chart.title)


def _assert_drawn_as_judged(item, result):
    if "passes" in item.frame:
        if item.role in ("fails", "harmed_site"):
            assert not item.frame["passes"].any(), item.label
        if item.role == "passes" or item.label.endswith("that passes"):
            assert item.frame["passes"].all(), item.label
    if item.role == "exceedance" and "exceedance" in result.layers:
        zones = result.layers["exceedance"].union_all()
        assert zones.buffer(1e-6).covers(item.frame.union_all()), item.label


def a_small_change_stays_small(case, seed):
    """7. A small change of input makes a small change of margin."""
    values, result = drawn(case, seed)
    for nudged in some(case.nudged(values, np.random.default_rng(seed))):
        most_db = _SMALL_CHANGE_DB + case.noise_db
        assert np.isclose(case.margin_db(case.run(nudged)), case.margin_db(result), 0, most_db)


LAWS = {
    1: more_never_helps,
    2: a_blank_never_passes_in_silence,
    3: other_terms_give_the_same,
    4: the_highest_eirp_passes,
    5: a_map_agrees_with_its_point_command,
    6: what_is_drawn_is_what_is_judged,
    7: a_small_change_stays_small,
}
