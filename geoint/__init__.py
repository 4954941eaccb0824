"""ITU-R interference studies, from Earth-fixed geometry to verdicts, GIS layers and maps.

Each command is a function here: `geoint ras check` is `geoint.ras_check`. It takes the command's
flags as arguments, with paths or (Geo)DataFrames for tables, and returns a `Result`.
"""

from typing import TYPE_CHECKING, Any

from geoint.core.errors import InputError
from geoint.core.notices import GeointWarning
from geoint.framework import registry as _registry
from geoint.version import __version__

if TYPE_CHECKING:
    from geoint.framework.result import Result
    from geoint.framework.study import run
    from geoint.studies.demo import demo
    from geoint.validation.validate import validate

__all__ = ["GeointWarning", "InputError", "Result", "__version__", "demo", "run", "validate"]
__all__ += [command.replace(" ", "_") for command in _registry.COMMANDS]


def __getattr__(name: str) -> Any:
    """Import a study when it is first used."""
    if name not in __all__:
        raise AttributeError(f"module 'geoint' has no attribute {name!r}")
    if name == "demo":
        from geoint.studies.demo import demo

        return demo
    if name in ("Result", "run"):
        from geoint.framework import study

        return getattr(study, name)
    return _registry.load(name.replace("_", " "))


def __dir__() -> list[str]:
    return __all__
