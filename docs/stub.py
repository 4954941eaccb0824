"""Writes geoint/__init__.pyi, through which type checkers and editors see each study's arguments.

The types are those that a study accepts, which are wider than those that its model holds: a
longitude may be "41W", and one value may stand for a list.
"""

import inspect
import json
import textwrap
import types
from pathlib import Path
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import geoint
from geoint.framework import registry
from geoint.framework.study import Study

HEAD = '''"""Made from the parameter models by `make docs`. Do not edit."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy
import pandas
{modules}
from geoint import data as data, earth as earth, methods as methods
from geoint import radio as radio, shapes as shapes
{names}

_File: TypeAlias = str | PathLike[str]
_Array: TypeAlias = numpy.ndarray[Any, Any] | pandas.Series
'''
ALSO_ACCEPTED = {  # by the name of the validator that converts it
    "_latitude": ["str"],
    "_longitude": ["str"],
    "_text": ["Sequence[float]"],
    "_as_text": ["Sequence[float]"],
}


def accepted(kind: Any, modules: set[str]) -> list[str]:
    """The members of the union that an annotation accepts. `modules` gains those to import."""
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Annotated:
        validators = [getattr(getattr(item, "func", None), "__name__", "") for item in inner[1:]]
        more = [word for name in validators for word in ALSO_ACCEPTED.get(name, [])]
        return accepted(inner[0], modules) + more
    if origin in (Union, types.UnionType):
        return [word for item in inner for word in accepted(item, modules)]
    if origin is tuple:
        one = list(dict.fromkeys(accepted(inner[0], modules)))
        return [*one, f"Sequence[{' | '.join(one)}]", *(["_Array"] if "float" in one else [])]
    if origin is Literal:
        return [f"Literal{json.dumps(inner)}"]
    if kind in (Path, type(None), Any):
        return [{Path: "_File", Any: "Any"}.get(kind, "None")]
    kind = origin or kind
    if kind.__module__ == "builtins":
        return [kind.__name__]
    if kind.__module__.startswith("pandas"):
        return [f"pandas.{kind.__name__}"]
    modules.add(kind.__module__)
    return [f"{kind.__module__}.{kind.__name__}"]


def function(study: Study[Any], modules: set[str]) -> str:
    lines, starred = [f"def {study.__name__}("], False
    for name, argument in inspect.signature(study).parameters.items():
        if argument.kind == argument.KEYWORD_ONLY and not starred:
            lines, starred = [*lines, "    *,"], True
        field = study.model.model_fields.get(name)
        kinds = accepted(field.rebuild_annotation(), modules) if field else ["Any"]
        kinds = sorted(dict.fromkeys(kinds), key=lambda word: word == "None")
        default = "" if argument.default is argument.empty else " = ..."
        lines.append(f"    {name}: {' | '.join(kinds)}{default},")
    text = f'"""{study.description}\n\n`help(geoint.{study.__name__})` gives each argument.\n"""'
    return "\n".join([*lines, ") -> Result:", textwrap.indent(text, "    "), ""])


def stub() -> str:
    modules: set[str] = set()
    studies = [registry.load(command) for command in [*registry.COMMANDS, "validate"]]
    functions = [function(study, modules) for study in studies]
    names = ["from geoint.version import __version__ as __version__"]
    for name in sorted(set(geoint.__all__) - {"__version__", *(s.__name__ for s in studies)}):
        thing = getattr(geoint, name)
        if thing.__name__ == name:
            names.append(f"from {thing.__module__} import {name} as {name}")
        else:
            names.append(f"from {thing.__module__} import {thing.__name__} as _{name}")
            functions.insert(0, f"{name} = _{name}\n")
    imports = "".join(f"import {module}\n" for module in sorted(modules))
    return "\n".join([HEAD.format(modules=imports, names="\n".join(names)), *functions])
