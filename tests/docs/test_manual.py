"""The manual's commands and examples run, and its links and generated pages are current."""

import pkgutil
import re
import runpy
import shlex
import shutil
from urllib.parse import unquote

import geopandas as gpd
import pytest
from helpers import ROOT, geoint, strict_json

from geoint.core import limits
from geoint.framework import registry

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_CHECKS = [*registry.CHECKS, *(name.replace(" ", "_") for name in registry.CHECKS)]
EXAMPLES = sorted((ROOT / "data" / "studies").glob("*.toml"))


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    text = "".join(blocks(page, "console")).replace("\\\n", " ")
    return re.findall(r"^\$ (geoint .*)", text, re.M)


def run_line(line, *more):
    """Exit code 1 is a result too, but only from a check."""
    words = shlex.split(line, comments=True)[1:]
    outcome = geoint(*words, *more)
    assert outcome.code in ((0, 1) if any(name in line for name in _CHECKS) else (0,)), (
        f"{line}\n{outcome.err}"
    )
    return outcome


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    for folder in ("inputs", "studies"):
        shutil.copytree(ROOT / "data" / folder, tmp_path / "data" / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=page_name)
def test_commands_of_the_manual(page):
    for line in commands(page):
        run_line(line, *([] if "--format" in line else ["--no-maps"]))


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=page_name)
def test_python_of_the_manual_runs(page, tmp_path):
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    assert runpy.run_path("page.py")["__file__"] == "page.py"  # any fault in it raises


@pytest.mark.slow
@pytest.mark.parametrize("command", registry.COMMANDS)
def test_the_example_in_the_help(command):
    assert run_line(registry.load(command).example, "--no-maps", "--json").summary["verdict"]


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_study_writes_valid_layers_and_pictures(example, tmp_path):
    run_line(f"geoint run data/studies/{example.name} -o out")
    for path in (tmp_path / "out").glob("*.geojson"):
        strict_json(path.read_text("utf-8"))
        layer = gpd.read_file(path)
        assert layer.is_valid.all(), path.name
        assert layer.empty or (abs(layer.total_bounds) <= [180, 90, 180, 90]).all(), path.name
    assert list((tmp_path / "out").glob("*.png"))
    assert (tmp_path / "out" / "report.html").exists()


@pytest.mark.slow
def test_the_demo_shows_every_method_and_links_to_each(tmp_path):
    studies = run_line("geoint demo --json -o out").summary["studies"]
    editions = {study["recommendation"] for study in studies}
    assert editions >= {*registry.EDITIONS.values(), "ITU-R S.1586-1 and M.1583-1"}
    links = re.findall(
        r'(?:href|src)="([^"#:]+)"', (tmp_path / "out/index.html").read_text("utf-8")
    )
    assert len(set(links)) == 2 * len(studies)
    assert all((tmp_path / "out" / unquote(link)).is_file() for link in links)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, f"{target}#{anchor}"


@pytest.mark.parametrize("page", [p for p in PAGES if "clauses" in str(p)], ids=page_name)
def test_each_clause_names_a_function_and_a_test_that_exist(page):
    text = page.read_text("utf-8")
    functions, tests = (
        re.findall(r"`(geoint\.[\w.]+)`", text),
        re.findall(r"`(tests/\S+)::(\w+)`", text),
    )
    assert functions
    assert tests
    for name in functions:
        assert pkgutil.resolve_name(name) is not None
    for file, test in tests:
        assert f"def {test}(" in (ROOT / file).read_text("utf-8"), test


def test_the_stated_limits_are_the_real_ones():
    page = (ROOT / "docs" / "inputs.md").read_text("utf-8").split("## Limits")[1]
    for name, limit in vars(limits).items():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.most:,} {limit.unit} |".replace(",", " ") in page, name


def test_the_reference_and_the_type_stub_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs" / "build.py"))["generated"]().items():
        assert path.read_text("utf-8") == text, "make docs"
