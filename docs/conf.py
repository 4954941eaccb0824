"""The manual as a site: the Markdown pages, and an API reference from the docstrings."""

import inspect
from pathlib import Path
from typing import Any

import geoint
from geoint.framework import registry
from geoint.framework.study import Study

project, release = "geoint", geoint.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = ["README.md", "CONTRIBUTING.md", "maps/README.md", "docs/**"]
html_theme, html_title = "furo", f"geoint {release}"
highlight_language = "none"
default_role = "literal"
myst_heading_anchors = 4
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_member_order = "bysource"
napoleon_custom_sections = [("Attributes", "params_style")]  # so that one entry can name several


def entry(package: str, name: str, thing: object) -> str:
    if inspect.isclass(thing):
        return f".. autoclass:: {package}.{name}\n   :members:\n"
    if inspect.isroutine(thing) or isinstance(thing, Study):
        return f".. autofunction:: {package}.{name}\n"
    return f".. py:data:: {package}.{name}\n"


def setup(app: Any) -> None:
    """Leave out the fields of named tuples: their class describes them."""

    def skip(_app: Any, _kind: str, _name: str, member: object, *_: object) -> bool | None:
        return str(member.__doc__).startswith("Alias for field") or None

    app.connect("autodoc-skip-member", skip)


def write_api_pages() -> None:
    """One page for each public package, with the names in its `__all__`."""
    folder = Path(__file__).parent / "api"
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.rst"):
        old.unlink()
    for package in [geoint, *registry.public_packages()]:
        title = package.__name__
        parts = [f"{title}\n{'=' * len(title)}\n", f".. automodule:: {title}\n"]
        parts += [entry(title, name, getattr(package, name)) for name in sorted(package.__all__)]
        (folder / f"{title}.rst").write_text("\n".join(parts), encoding="utf-8")


write_api_pages()
