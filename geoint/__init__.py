"""ITU-R interference studies, from Earth-fixed geometry to verdicts, GIS layers and maps.

Each command is a function here: `geoint ras check` is `geoint.ras_check`. It takes the command's
flags as arguments, with paths or (Geo)DataFrames for tables, and returns a `Result`. Type checkers
and editors read those arguments from `__init__.pyi`.
"""

from importlib import import_module
from typing import Any

from geoint.core import moved as _moved
from geoint.core.errors import InputError
from geoint.core.notices import Assumption, GeointWarning, Notices
from geoint.core.notices import collect as collect_notices
from geoint.framework import registry as _registry
from geoint.version import __version__

_moved.keep_old_paths()

_PACKAGES = ("data", "earth", "methods", "radio", "shapes")
_LAZY = {
    "Result": "framework.result",
    "run": "framework.study",
    "demo": "studies.demo",
    "read_surface": "files.rasters",
}

__all__ = ["Assumption", "GeointWarning", "InputError", "Notices", "__version__", "collect_notices"]
__all__ += [name.replace(" ", "_") for name in (*_LAZY, *_registry.COMMANDS, "validate")]


def __getattr__(name: str) -> Any:
    """Import a study when it is first used."""
    if name in _PACKAGES or f"geoint.{name}" in _moved.MOVED:
        return import_module(f"geoint.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'geoint' has no attribute {name!r}")
    if name in _LAZY:
        return getattr(import_module(f"geoint.{_LAZY[name]}"), name)
    return _registry.load(name.replace("_", " "))


def __dir__() -> list[str]:
    return __all__
