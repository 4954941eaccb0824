"""Carries out a request."""

import sys
from contextlib import nullcontext
from pathlib import Path

from geoint.cli import printing
from geoint.cli.parsing import Request
from geoint.core import notices
from geoint.core.compiled import when_compiling
from geoint.files.checkpoints import Checkpoints
from geoint.files.format_names import checked_formats
from geoint.files.ownership import owned
from geoint.framework import registry
from geoint.framework.chunks import Execution
from geoint.framework.study import run_stored

DONE, FAILED = 0, 1


def carry_out(request: Request) -> int:
    """Run, write and print, and return the exit code."""
    formats = checked_formats(request.format, maps=not request.no_maps)
    folder = request.output or _default_folder(request)
    with when_compiling(_say_compiling):
        return (_demo if request.command == "demo" else _study)(request, folder, formats)


def _say_compiling() -> None:
    print(
        "geoint is compiling the calculations of this command. This can take a minute, and "
        "is done only once.",
        file=sys.stderr,
    )


def _demo(request: Request, folder: Path, formats: list[str]) -> int:
    from geoint.studies.demo import examples, write_index

    done = []
    for example in examples(folder, formats=formats, maps=not request.no_maps):
        done.append(example)
        if not request.json:
            printing.line(example.line, "bold")
            printing.line(f"  {example.summary['verdict']}")
    index = write_index(folder, done)
    if request.json:
        studies = [{"folder": item.folder, **item.summary} for item in done]
        printing.as_json({"index": str(index), "studies": studies})
    else:
        printing.line(f"Open {index}")
    return DONE


def _default_folder(request: Request) -> Path:
    if request.command != "run":
        return Path("results", request.command.replace(" ", "-"))
    path = Path(request.values["study"]).absolute()
    named = path.parent if path.name == "study.toml" else path
    if named.is_dir() and (named / "summary.json").exists():
        return Path("results", f"{named.name}-again")
    return Path("results", named.stem)


def _study(request: Request, folder: Path, formats: list[str]) -> int:
    checkpoints = Checkpoints(folder, resume=request.resume)
    execution = Execution(request.scheduler, checkpoints, show_progress=True)
    only_prints = request.command == "validate" and request.output is None and not formats
    paths = []
    with nullcontext() if only_prints else owned(folder):
        if request.command == "run":
            result = run_stored(request.values["study"], execution)
        else:
            result = registry.load(request.command).execute(request.values, execution)
        with notices.collect() as said:
            if not only_prints:
                maps, copy_inputs = not request.no_maps, not request.no_copy_inputs
                paths = result.write(folder, formats=formats, maps=maps, copy_inputs=copy_inputs)
        checkpoints.finish()
    printing.warnings(result.summary["warnings"] + said.warnings)
    if request.json:
        printing.as_json(result.summary)
    elif request.command == "validate":
        from geoint.validation.validate import as_markdown

        print(as_markdown(result))
    else:
        printing.result(result, folder, paths)
    is_check = result.record.command in registry.CHECKS
    return FAILED if is_check and not result.summary["passes"] else DONE
