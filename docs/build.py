"""Rewrites what is made from the code: the reference, the validation tables and the type stub."""

import inspect
import re
import runpy
from pathlib import Path
from types import ModuleType

import geoint
from geoint.framework import registry
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import described, flag
from geoint.validation.validate import as_markdown

DOCS = Path(__file__).parent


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
    names = [*study.main, *(name for _, group in study.groups() for name in group)]
    own = {
        name: fields[name] for name in names if name not in {*Mapped.model_fields, *study.hidden}
    }
    shared = ", ".join(
        f"`{flag(name)}`"
        for name in Mapped.model_fields
        if name in fields and name not in study.hidden
    )
    return [
        f"### `geoint {command}`\n",
        f"{study.description}\n",
        f"```text\n{study.example}\n```\n",
        *parameter_table(own, study.positional),
        *([f"Also {shared}.\n"] if shared else []),
    ]


def package_section(package: ModuleType) -> list[str]:
    lines = [f"### `{package.__name__}`\n", "| Name | What it is |", "|---|---|"]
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
        "`GeointWarning`. `help()` and the site that `make docs` builds give the arguments "
        "of each name below.\n",
        *(line for package in registry.public_packages() for line in package_section(package)),
    ]
    return "\n".join(lines)


def validation() -> str:
    """The page as it stands, with its last section made anew."""
    page = (DOCS / "validation.md").read_text(encoding="utf-8")
    head = re.split(r"^### ", page, maxsplit=1, flags=re.MULTILINE)[0]
    return f"{head}{as_markdown(geoint.validate())}\n"


def generated() -> dict[Path, str]:
    """The files that follow from the parameter models and the docstrings."""
    stub = runpy.run_path(str(DOCS / "stub.py"))["stub"]
    return {DOCS / "reference.md": reference(), DOCS.parent / "geoint" / "__init__.pyi": stub()}


if __name__ == "__main__":
    for path, text in (generated() | {DOCS / "validation.md": validation()}).items():
        path.write_text(text, encoding="utf-8", newline="\n")
