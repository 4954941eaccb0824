"""Turns a command line into a request. A study's flags come from its parameter model."""

import argparse
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, get_origin

from geoint.core.errors import InputError, nearest_spelling
from geoint.files.format_names import FORMATS
from geoint.framework import registry
from geoint.framework.registry import TOOLS
from geoint.version import __version__

_EXAMPLES = {
    "demo": "geoint demo -o results/demo",
    "run": "geoint run data/studies/ras_check.toml --format gpkg",
}
_EXIT_CODES = "The exit code is 0 when done, 1 if a check fails, and 2 for bad input."
_EXIT_CODES_OF_A_STUDY = "The exit code is 0 whatever the verdict, and 2 for bad input."
_UNITS = ({"khz": 1e3, "mhz": 1e6, "ghz": 1e9}, {"m": 1.0, "km": 1e3})


@dataclass(frozen=True)
class Request:
    """A command, the values given for its parameters, and how to run and write it."""

    command: str
    values: dict[str, Any]
    output: Path | None = None
    json: bool = False
    no_maps: bool = False
    format: Sequence[str] = ()
    scheduler: str | None = None
    resume: bool = False
    no_copy_inputs: bool = False


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See: {self.prog} --help")


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(text, width, break_on_hyphens=False)  # a flag stays whole


def parse(argv: Sequence[str]) -> Request:
    """The request in a command line. Help and the version are printed, and end in SystemExit."""
    command, rest = _command(list(argv))
    parser = parser_for(command)
    _refuse_split_point(rest)
    given, unknown = parser.parse_known_args(_keep_negative_values(rest))
    if unknown:
        word, _, value = unknown[0].partition("=")
        if not value and word in rest[:-1]:
            value = rest[rest.index(word) + 1]
        raise InputError(f"{parser.prog} does not take {word}.{_hint(parser, word, value)}")
    values = vars(given)
    options = {name: values.pop(name) for name in Request.__annotations__ if name in values}
    return Request(command, values, **options)


def _refuse_split_point(words: list[str]) -> None:
    """The shell splits ``--at 50.2, 6.5`` in two, and the longitude would be taken for a file."""
    for name, lat, lon in zip(words, words[1:], words[2:], strict=False):
        is_split = re.fullmatch(r"-?[\d.]+[NS]?,? ,?-?\d[\d.]*[EW]?", f"{lat} {lon}")
        if name in ("--at", "--tx", "--rx") and is_split:
            point = f"{lat.strip(',')},{lon.strip(',')}"
            raise InputError(f"Write a position with a comma and no space: {name} {point}")


def _hint(parser: argparse.ArgumentParser, word: str, value: str) -> str:
    """What to type in place of a flag that this command lacks, but a sister command may have."""
    if word.startswith("--") and f"[{word[2:].upper()}]" in str(parser.usage):
        return f" Give that file with no flag: {parser.prog} {value or 'FILE'}"
    flags = re.findall(r"--[a-z0-9-]+", parser.format_help())
    stem, _, unit = word.rpartition("-")
    for sizes in _UNITS:
        for other, size in sizes.items():
            if unit in sizes and f"{stem}-{other}" in flags and re.fullmatch(r"\d*\.?\d+", value):
                converted = float(value) * sizes[unit] / size
                return f" It uses another unit: give {stem}-{other} {converted:.12g}"
    return nearest_spelling(word, flags) or f" See: {parser.prog} --help"


def _command(argv: list[str]) -> tuple[str, list[str]]:
    """The command that a line begins with, and the rest of the line."""
    first = argv[0] if argv else "--help"
    if first in TOOLS:
        return first, argv[1:]
    if " ".join(argv[:2]) in registry.COMMANDS:
        return " ".join(argv[:2]), argv[2:]
    if first == "--version":
        print(f"geoint {__version__}")
    elif first in ("-h", "--help", "help"):
        print(_overview(list(registry.GROUPS), tools=True))
    elif first in registry.GROUPS and argv[1:2] in ([], ["-h"], ["--help"]):
        print(_overview([first], tools=False))
    else:
        words = " ".join(argv[: 1 if len(argv) < 2 or argv[1].startswith("-") else 2])
        hint = nearest_spelling(words, [*registry.COMMANDS, *TOOLS]) or " See: geoint --help"
        raise InputError(f"There is no command {words!r}.{hint}")
    raise SystemExit(0)


def _overview(groups: list[str], *, tools: bool) -> str:
    sections = {"Start here": TOOLS} if tools else {}
    for group in groups:
        own = {name: text for name, text in registry.COMMANDS.items() if name.startswith(group)}
        sections[registry.GROUPS[group]] = own
    lines = ["usage: geoint COMMAND [options]"]
    for heading, commands in sections.items():
        lines += ["", heading, *(f"  {name:<19}{text}" for name, text in commands.items())]
    lines += ["", "geoint COMMAND --help gives its options, units, defaults and an example."]
    return "\n".join([*lines, _EXIT_CODES])


def _keep_negative_values(words: list[str]) -> list[str]:
    """Join a flag to a value such as -33.9,18.4 or -1e3, which argparse would take for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.match(r"-[\d.]", word) and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def parser_for(command: str) -> argparse.ArgumentParser:
    """The parser of one command."""
    study = None if command in _EXAMPLES else registry.load(command)
    example = textwrap.indent(study.example if study else _EXAMPLES[command], "  ")
    if "data/" in example:
        example += "\n  (The folder data/ is in a clone of geoint. pip does not install it.)"
    exit_codes = _EXIT_CODES if command in (*registry.CHECKS, "run") else _EXIT_CODES_OF_A_STUDY
    parser = _Parser(
        prog=f"geoint {command}",
        description=study.description if study else f"{TOOLS[command]}.",
        epilog=f"example:\n{example}\n\n{exit_codes}",
        formatter_class=_Formatter,
        add_help=False,
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    tables = [f"[{name.upper()}]" for name in study.positional] if study else []
    parser.add_argument("-h", "--help", action="help", help=argparse.SUPPRESS)
    if study:
        others = [(title, [n for n in ns if n not in study.main]) for title, ns in study.groups()]
        fields = study.model.model_fields
        for heading, names in [("Main options", study.main), *others]:
            group = parser.add_argument_group(heading)
            for name in names:
                _add_parameter(group, name, fields[name], hidden=name in study.hidden)
    elif command == "run":
        tables = ["STUDY"]
        parser.add_argument("study", metavar="STUDY", help="a study file, or a result folder")
    parser.usage = " ".join([parser.prog, *tables, "[options]"])
    _add_output_options(parser, command, study)
    return parser


def _reads_files(study: Any) -> bool:
    from geoint.cli.metavars import kinds_in

    return any(Path in kinds_in(field.annotation) for field in study.model.model_fields.values())


def _add_parameter(group: Any, name: str, field: Any, *, hidden: bool) -> None:
    from geoint.cli.metavars import kinds_in, metavar
    from geoint.framework.parameters import described, flag, mark

    text = argparse.SUPPRESS if hidden else described(field).replace("%", "%%")
    if mark(field, "positional"):
        group.add_argument(name, nargs="?", metavar=name.upper(), help=text)
    elif bool in kinds_in(field.annotation):
        group.add_argument(flag(name), action=argparse.BooleanOptionalAction, help=text)
    else:
        action = "append" if get_origin(field.annotation) is tuple else "store"
        group.add_argument(flag(name), action=action, metavar=metavar(name, field), help=text)


def _add_output_options(parser: argparse.ArgumentParser, command: str, study: Any) -> None:
    add = parser.add_argument_group("Output").add_argument
    default = {"run": "results/NAME", "validate": "none"}.get(
        command, f"results/{command.replace(' ', '-')}"
    )
    add("-o", "--output", type=Path, metavar="DIR", help=f"the result folder (default: {default})")
    add("--json", action="store_true", help="print only the summary, as JSON")
    add("--no-maps", action="store_true", help="draw no maps or plots")
    add(
        "--format",
        action="append",
        help=f"also write this format: {', '.join(FORMATS)} (repeatable)",
    )
    if command not in ("validate", "demo"):
        no_copy = (
            "do not copy the input files into the result folder; "
            "study.toml then refers to them by their paths"
        )
        shown = no_copy if study is None or _reads_files(study) else argparse.SUPPRESS
        add("--no-copy-inputs", action="store_true", help=shown)
        add = parser.add_argument_group("Long simulations").add_argument
        scheduler = "run on this Dask cluster (default: on this computer)"
        resume = "continue the run that was interrupted in the result folder"
        if study and not study.chunked:  # still accepted, with a warning that they do nothing
            scheduler = resume = argparse.SUPPRESS
        add("--scheduler", metavar="ADDRESS", help=scheduler)
        add("--resume", action="store_true", help=resume)
