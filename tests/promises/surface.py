"""What is public. Run this file to add new names to the record; it never removes one."""

import inspect
import json
import typing
from functools import cache
from pathlib import Path

import geoint
from geoint.cli.parsing import parser_for
from geoint.framework import registry

HERE = Path(__file__).parent
RECORD, STORED = HERE / "public.json", HERE / "format1"
REQUIRED = "required "


def packages():
    return [geoint, geoint.cli, *registry.public_packages()]


def arguments(thing):
    """Each argument; one that may be given by position has its place, and one that has no default
    is listed again as required."""
    found = inspect.signature(thing).parameters.values()
    names = [a.name if a.kind == a.KEYWORD_ONLY else f"{n}:{a.name}" for n, a in enumerate(found)]
    many = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return names + [
        f"{REQUIRED}{a.name}" for a in found if a.default is a.empty and a.kind not in many
    ]


def members(kind):
    """The public members of a class, with the plain function behind each method or property."""
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("geoint"):
            found |= {**inspect.get_annotations(base), **vars(base)}
    return {
        name: value.__func__ if isinstance(value, classmethod | staticmethod) else value
        for name, value in found.items()
        if not name.startswith("_")
    }


def described(path, thing):
    """A public name and its members, each with its arguments."""
    is_class = inspect.isclass(thing)
    own = inspect.isroutine(thing) or hasattr(thing, "__signature__")
    if is_class and not issubclass(thing, Exception) and thing is not geoint.Result:
        own = not getattr(thing, "_is_protocol", False)
    found = {path: arguments(thing) if own else []}
    for name, value in members(thing).items() if is_class else ():
        found[f"{path}.{name}"] = arguments(value) if inspect.isfunction(value) else []
    return found


def public_things():
    return {
        f"{package.__name__}.{name}": getattr(package, name)
        for package in packages()
        for name in package.__all__
    }


def python_names():
    return {
        name: items
        for path, thing in public_things().items()
        for name, items in described(path, thing).items()
    }


def types_in_signatures(thing):
    """The geoint classes that a function, or a class and its public members, takes or gives."""
    callables = [thing]
    if inspect.isclass(thing):
        callables += [getattr(v, "fget", getattr(v, "func", v)) for v in members(thing).values()]
    pending = [
        hint
        for item in callables
        if inspect.isfunction(item) or (item is thing and inspect.isclass(item))
        for name, hint in typing.get_type_hints(item).items()
        if not name.startswith("_")
    ]
    found = set()
    while pending:
        hint = pending.pop()
        pending += hint if isinstance(hint, list) else typing.get_args(hint)
        if inspect.isclass(hint) and hint.__module__.startswith("geoint"):
            found.add(hint)
    return found


def flags():
    return {
        f"geoint {command}": sorted(
            action.option_strings[action.option_strings[0] in ("-h", "-o")]
            for action in parser_for(command)._actions
            if action.option_strings
        )
        for command in [*registry.COMMANDS, *registry.TOOLS]
    }


def keys(value, path):
    if isinstance(value, dict):
        for name, item in value.items():
            yield f"{path}.{name}"
            yield from keys(item, f"{path}.{name}")
    elif isinstance(value, list):
        for item in value[:20]:
            yield from keys(item, f"{path}[]")


@cache
def stored_result(name):
    return geoint.run(STORED / name)


def outputs(name):
    """The summary keys, layers, tables, columns and figures of a stored study."""
    result = stored_result(name)
    found = {*keys(result.summary, "summary"), *(f"figure {figure}" for figure in result.figures)}
    for kind, frames in (("layer", result.layers), ("table", result.tables)):
        found |= {f"{kind} {frame}.{column}" for frame in frames for column in frames[frame]}
    return {f"output of {name}": sorted(found)}


def headline(summary):
    """The numbers and verdicts of a summary, and of the first row of each of its tables."""
    found = dict(summary)
    for name, rows in summary.items():
        if isinstance(rows, list) and rows and isinstance(rows[0], dict):
            found |= {f"{name}[0].{key}": value for key, value in rows[0].items()}
    return {key: value for key, value in found.items() if isinstance(value, int | float)}


def stored_names():
    return sorted(path.name for path in STORED.iterdir() if (path / "study.toml").exists())


def store_new_studies():
    """Keep the resolved study, its inputs and its figures, for each example not yet kept."""
    for example in sorted((HERE.parent.parent / "data" / "studies").glob("*.toml")):
        folder = STORED / example.stem
        if not folder.exists():
            result = geoint.run(example)
            for path in result.write(folder, maps=False):
                if path.name != "study.toml" and "inputs" not in path.relative_to(folder).parts:
                    path.unlink()
            for own in folder.glob(".geoint*"):
                own.unlink()
            text = json.dumps(headline(result.summary), indent=1)
            (folder / "headline.json").write_text(f"{text}\n", encoding="utf-8")


if __name__ == "__main__":
    store_new_studies()
    record = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
    for part in (python_names(), flags(), *map(outputs, stored_names())):
        for subject, items in part.items():
            if subject in record and (
                new := [i for i in items if i.startswith(REQUIRED) and i not in record[subject]]
            ):
                raise SystemExit(f"{subject} would break its callers, with {new}.")
            record[subject] = list(dict.fromkeys(record.get(subject, []) + items))
    lines = [f" {json.dumps(subject)}: {json.dumps(record[subject])}" for subject in sorted(record)]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
