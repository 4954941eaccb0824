"""What is public. Run this file to add new names to the record; it never removes one."""

import importlib
import inspect
import json
import re
import shutil
from functools import cache
from pathlib import Path

import geoint
from geoint.cli.parsing import parser_for
from geoint.framework import registry

HERE = Path(__file__).parent
RECORD, STORED = HERE / "public.json", HERE / "format1"
PACKAGES = ["", ".earth", ".radio", ".shapes", ".data", ".cli"]
PACKAGES += [f".methods.{name}" for name in ("f1819", "f1509", "sf1601", "m1143")]


def arguments(thing):
    """Each argument; one that may be given by position has its place."""
    found = inspect.signature(thing).parameters.values()
    return [a.name if a.kind == a.KEYWORD_ONLY else f"{n}:{a.name}" for n, a in enumerate(found)]


def python_names():
    found = {}
    for package in (importlib.import_module(f"geoint{name}") for name in PACKAGES):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            is_class = inspect.isclass(thing)
            own = callable(thing) and not (is_class and issubclass(thing, Exception))
            found[path] = arguments(thing) if own and thing is not geoint.Result else []
            members = {}
            for base in reversed(thing.__mro__) if is_class else ():
                if base.__module__.startswith("geoint"):
                    members |= {**vars(base), **inspect.get_annotations(base)}
            for member, value in members.items():
                if not member.startswith("_"):
                    found[f"{path}.{member}"] = (
                        arguments(value) if inspect.isfunction(value) else []
                    )
    return found


def flags():
    return {
        f"geoint {command}": sorted(
            set(
                re.findall(r"^  (?:-\w[^,]*, )?(--[\w-]+)", parser_for(command).format_help(), re.M)
            )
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
            (folder / ".geoint-files.json").unlink()
            text = json.dumps(headline(result.summary), indent=1)
            (folder / "headline.json").write_text(f"{text}\n", encoding="utf-8")
            _take_in_referred_files(folder, result)


def _take_in_referred_files(folder, result):
    """So that the record does not lean on data/inputs, which may change."""
    text = (folder / "study.toml").read_text(encoding="utf-8")
    for item in result.record.inputs.values():
        if item.content is None:
            (folder / "inputs").mkdir(exist_ok=True)
            shutil.copy(item.path, folder / "inputs")
            text = text.replace(item.seen_from(folder), f"inputs/{item.path.name}")
    (folder / "study.toml").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    store_new_studies()
    record = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
    for part in (python_names(), flags(), *map(outputs, stored_names())):
        for subject, items in part.items():
            record[subject] = list(dict.fromkeys(record.get(subject, []) + items))
    lines = [f" {json.dumps(subject)}: {json.dumps(record[subject])}" for subject in sorted(record)]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
