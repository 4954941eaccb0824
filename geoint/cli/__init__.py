"""The `geoint` command: parses, runs a study, prints, and sets the exit code."""

import io
import sys
import traceback
from collections.abc import Sequence

from geoint.cli.parsing import parse
from geoint.core.errors import InputError

__all__ = ["main"]

BAD_INPUT, CRASHED, INTERRUPTED = 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # the console need not be UTF-8
    try:
        request = parse(sys.argv[1:] if argv is None else argv)
        from geoint.cli.commands import carry_out

        return carry_out(request)
    except SystemExit as stop:  # argparse has printed the help
        return int(stop.code or 0)
    except InputError as error:
        print(f"geoint: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        return INTERRUPTED
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        print(f"geoint: error: {subject}{error.strerror or error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("geoint: interrupted. Add --resume to carry on a long run.", file=sys.stderr)
        return INTERRUPTED
    except Exception:  # Python's own exit code, 1, would read as a failed check
        traceback.print_exc()
        print("geoint: this is a fault in geoint, not in your input.", file=sys.stderr)
        return CRASHED
