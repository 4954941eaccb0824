"""Rewrites the generated parts of the manual: the reference, and the validation tables."""

import importlib
import inspect
import re
from pathlib import Path

import geoint
from geoint.framework import registry
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import described, flag
from geoint.validation.validate import as_markdown

DOCS = Path(__file__).parent
METHODS = ("f1819", "f1509", "sf1601", "m1143")
PACKAGES = ("earth", "radio", "shapes", "data", *(f"methods.{name}" for name in METHODS))


def parameter_table(fields: dict, positional: list[str]) -> list[str]:
    rows = [
        f"| `{name.upper() if name in positional else flag(name)}` | "
        + described(field).replace("|", "\\|")
        + " |"
        for name, field in fields.items()
    ]
    return ["| Flag | Meaning |", "|---|---|", *rows, ""]


def command_section(command: str) -> list[str]:
    study = registry.load(command)
    fields = study.model.model_fields
    names = [name for _, group in study.groups() for name in group]
    own = {name: fields[name] for name in names if name not in Mapped.model_fields}
    shared = ", ".join(f"`{flag(name)}`" for name in Mapped.model_fields if name in fields)
    return [
        f"### `geoint {command}`\n",
        f"{study.description}\n",
        f"```text\n{study.example}\n```\n",
        *parameter_table(own, study.positional),
        *([f"Also {shared}.\n"] if shared else []),
    ]


def package_section(name: str) -> list[str]:
    package = importlib.import_module(f"geoint.{name}")
    lines = [f"### `geoint.{name}`\n", "| Name | What it is |", "|---|---|"]
    for public in sorted(package.__all__):
        thing = getattr(package, public)
        described_itself = inspect.isfunction(thing) or inspect.isclass(thing)
        text = inspect.getdoc(thing).split("\n\n")[0] if described_itself else "A constant."
        lines.append(f"| `{public}` | {' '.join(text.split())} |".replace(" | |", " |"))
    return [*lines, ""]


def reference() -> str:
    lines = [
        "# Reference\n",
        "Made by `make docs`. A flag `--step-deg` is `step_deg` in a study file and in Python, "
        "where `geoint ras check` is `geoint.ras_check`. Every command also takes `-o`, `--json`, "
        "`--no-maps` and `--format` ([outputs](outputs.md)), and a long one `--scheduler` and "
        "`--resume` ([performance](performance.md)).\n",
        "## Shared flags\n",
        *parameter_table(Mapped.model_fields, []),
        "## Commands\n",
        *(
            line
            for command in [*registry.COMMANDS, "validate"]
            for line in command_section(command)
        ),
        "## Python\n",
        "`geoint` has a function for each command, with `run`, `demo`, `Result`, `InputError` and "
        "`GeointWarning`. `help()` gives the arguments of each name below.\n",
        *(line for name in PACKAGES for line in package_section(name)),
    ]
    return "\n".join(lines)


def validation() -> str:
    """The page as it stands, with its last section made anew."""
    page = (DOCS / "validation.md").read_text(encoding="utf-8")
    head = re.split(r"^### ", page, maxsplit=1, flags=re.MULTILINE)[0]
    return f"{head}{as_markdown(geoint.validate())}\n"


if __name__ == "__main__":
    for file, text in (("reference.md", reference()), ("validation.md", validation())):
        (DOCS / file).write_text(text, encoding="utf-8", newline="\n")
