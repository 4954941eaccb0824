"""Keeps compiled loops on disk, and compiles again when a kept one is stale or damaged.

numba's own cache fails on a damaged file, can mix up its entries when two processes compile at
once, and does not see a change to a loop or a constant in another file. Here each entry is one
file, sealed with a hash of its content and of everything that it was compiled from.
"""

import hashlib
import inspect
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from numbers import Number
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


class LoopCache(FunctionCache):
    """The cache of one loop, in the folder that numba chooses."""

    def __init__(self, function: Callable[..., Any], options: object) -> None:
        super().__init__(function)
        stem = Path(self.cache_path, self._impl.filename_base.replace(_line_of(function), "", 1))
        self._cache_file = _SealedFiles(stem, function, options)

    def save_overload(self, sig: Any, data: Any) -> None:
        """Keep a compiled loop. A full disk costs only the time to compile it again."""
        with suppress(OSError):
            super().save_overload(sig, data)


def _line_of(function: Callable[..., Any]) -> str:
    return f"-{function.__code__.co_firstlineno}"  # left out, or each edit would leave a file


class _SealedFiles:
    """Stands in for numba's index and data files."""

    def __init__(self, stem: Path, function: Callable[..., Any], options: object) -> None:
        self._stem, self._function, self._options = stem, function, options

    def load(self, key: tuple[Any, ...]) -> Any:
        with suppress(Exception):  # whatever is wrong with the file, compiling again cures it
            content = self._path(key).read_bytes()
            if content[:32] == self._seal(key, content[32:]):
                return pickle.loads(content[32:])
        return None

    def save(self, key: tuple[Any, ...], data: Any) -> None:
        content, path = dumps(data), self._path(key)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        try:
            draft.write_bytes(self._seal(key, content) + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        """There is no index to empty."""

    def _path(self, key: tuple[Any, ...]) -> Path:
        arguments_and_processor = hashlib.sha256(repr(key[:2]).encode()).hexdigest()[:12]
        return Path(f"{self._stem}.{arguments_and_processor}.nbc")

    def _seal(self, key: tuple[Any, ...], content: bytes) -> bytes:
        about = repr((key, list(_field_names(key[0])), self._options, self._sources))
        return hashlib.sha256(about.encode() + content).digest()

    @cached_property
    def _sources(self) -> list[str]:
        versions = [sys.version, numba.__version__, np.__version__]
        return versions + list(_made_of(self._function, set()))


def _field_names(kinds: Any) -> Iterator[object]:
    """The fields of the named tuples among a loop's argument types."""
    for kind in getattr(kinds, "args", kinds):
        if isinstance(kind, numba.types.BaseTuple):
            yield getattr(kind, "fields", ())
            yield from _field_names(kind)


def _made_of(value: Any, seen: set[object]) -> Iterator[str]:
    """The source of a loop, and of the loops and constants that it uses, however indirectly."""
    value = getattr(value, "py_func", value) if callable(value) else value
    if inspect.isfunction(value) and value not in seen:
        seen.add(value)
        yield _hash_of_file(value.__code__.co_filename)
        yield repr(value.__defaults__)
        names = sorted(_names_in(value.__code__))
        used = [value.__globals__.get(name) for name in names]
        for module in [item for item in used if isinstance(item, ModuleType)]:
            if module.__name__.partition(".")[0] not in ("numpy", "numba", "math"):
                used += [vars(module).get(name) for name in names]
        for item in used + [cell.cell_contents for cell in value.__closure__ or ()]:
            yield from _made_of(item, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, tuple):
        yield repr(getattr(value, "_fields", len(value)))
        for item in value:
            yield from _made_of(item, seen)
    elif isinstance(value, Number | str):
        yield repr(value)
    elif isinstance(value, type):
        yield repr(getattr(value, "_fields", ()))


def _names_in(code: CodeType) -> set[str]:
    inner = [_names_in(item) for item in code.co_consts if isinstance(item, CodeType)]
    return set(code.co_names).union(*inner)


@cache
def _hash_of_file(name: str) -> str:
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()
