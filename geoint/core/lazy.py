"""Lets a package import its members when they are first used, so that commands start quickly."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from typing import Any


def lazy_members(package: str, *modules: str) -> tuple[Callable[[str], Any], Callable[[], list]]:
    """A package's `__getattr__` and `__dir__`.

    A name in the package's `__all__` is looked for in `modules`, in order. List the modules that
    are quick to import first. The package also imports the same names under `TYPE_CHECKING`, for
    editors and type checkers.
    """
    own = sys.modules[package]

    def member(name: str) -> Any:
        for module in modules if name in own.__all__ else ():
            members = vars(importlib.import_module(f"{package}.{module}"))
            if name in members:
                setattr(own, name, members[name])
                return members[name]
        if name.isidentifier() and importlib.util.find_spec(f"{package}.{name}"):
            return importlib.import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return member, lambda: sorted({*own.__all__, *vars(own)})
