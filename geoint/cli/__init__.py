"""The `geoint` command: parses, runs a study, prints, and sets the exit code."""

import atexit
import gc
import io
import signal
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from geoint.cli.parsing import parse
from geoint.core.errors import InputError

__all__ = ["main"]

BAD_INPUT, CRASHED, INTERRUPTED = 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command line.

    Parameters
    ----------
    argv
        The words after ``geoint``. By default, those that this process was started with.

    Returns
    -------
    int
        The exit code: 0 done, 1 a check failed, 2 bad input, 3 a fault in geoint, 130 interrupted.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # the console need not be UTF-8
    if argv is None:  # the process ends with the command, so its last collection is of no use
        atexit.register(gc.freeze)
    try:
        with _ctrl_c_as_itself(), _rare_garbage_collection():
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
        print("geoint: interrupted. To carry on a long run, add --resume.", file=sys.stderr)
        return INTERRUPTED
    except Exception:  # Python's own exit code, 1, would read as a failed check
        traceback.print_exc()
        print("geoint: this is a fault in geoint, not in your input.", file=sys.stderr)
        return CRASHED


@contextmanager
def _ctrl_c_as_itself() -> Iterator[None]:
    """Compiled libraries can turn Ctrl-C into another error, which would be reported as a fault."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = threading.Event()

    def interrupt(*_: object) -> None:
        pressed.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception as error:
        if pressed.is_set():
            raise KeyboardInterrupt from error
        raise
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def _rare_garbage_collection() -> Iterator[None]:
    """At Python's usual rate, looking for cycles takes a fifth of a run on a long table."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
