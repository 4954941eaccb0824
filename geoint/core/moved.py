"""Keeps the released import paths of modules that now live elsewhere."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "geoint.arrays": "geoint.core.arrays",
    "geoint.errors": "geoint.core.errors",
    "geoint.notices": "geoint.core.notices",
    "geoint.files.result": "geoint.framework.result",
    "geoint.radio.fading": "geoint.radio.propagation.fading",
    "geoint.radio.losses": "geoint.radio.propagation.losses",
    "geoint.radio.masks": "geoint.radio.limits.masks",
    "geoint.studies.study": "geoint.framework.study",
    "geoint.studies.validation": "geoint.validation",
    "geoint.studies.validation.validate": "geoint.validation.validate",
}


class _Aliases:
    """An import hook that gives the one module under its old name too."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def keep_old_paths() -> None:
    """Install the hook."""
    sys.meta_path.insert(0, _Aliases())
