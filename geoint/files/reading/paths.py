"""Opening a local file, and turning its bytes into text."""

import codecs
import os
import re
from pathlib import Path

from geoint.core import limits, notices
from geoint.core.errors import InputError, nearest_spelling

_REMOTE = re.compile(r"[a-z][a-z0-9+.-]+:[/\\]|[/\\]+vsi[a-z0-9_]+[/\\?]", re.IGNORECASE)
_BYTE_ORDER_MARKS = (  # UTF-32's begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_SIDE_SUFFIXES = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".tab": (".dat", ".dbf", ".map", ".id", ".ind"),
    ".mif": (".mid",),
}
_GEODATABASE_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]|gdb")


def is_geodatabase(path: Path) -> bool:
    """Whether a path is the folder of an Esri File Geodatabase."""
    return (path / "a00000001.gdbtable").is_file()


def source_files(path: Path) -> list[Path]:
    """Every file whose content is read when `path` is given as a table or a vector file.

    The file itself comes first. After it come the side files of a shapefile or a MapInfo table, or
    the log of a GeoPackage's pending commits. For a File Geodatabase, these are the tables in its
    folder. Copies of these files, under the same names, read exactly as the originals do.
    """
    if path.is_dir():
        return sorted(p for p in path.iterdir() if _GEODATABASE_PART.fullmatch(p.name))
    suffixes = _SIDE_SUFFIXES.get(path.suffix.lower(), ())
    sides: list[Path] = []
    for suffix in suffixes:
        cases = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        sides += [side for side in cases if side.is_file()][:1]
    log = path.with_name(f"{path.name}-wal")
    return [path, *sides, *([log] if log.is_file() and log.stat().st_size else [])]


def checked_path(path: str | os.PathLike[str]) -> Path:
    """The absolute path of a local file that exists, can be read and is within the size limit.

    The folder of a File Geodatabase counts as one file.
    """
    text = os.fspath(path)
    if _REMOTE.match(text):
        raise InputError(f"{text}: geoint reads only local files. Download it, and give its path.")
    try:
        local = Path(text).expanduser().absolute()
        if not local.exists():
            beside = [p.name for p in local.parent.iterdir()] if local.parent.is_dir() else []
            raise InputError(
                f"{text}: there is no such file.{nearest_spelling(local.name, beside)}"
            )
        if not (local.is_file() or is_geodatabase(local)):
            raise InputError(f"{text} is {'a folder, ' if local.is_dir() else ''}not a plain file.")
        for part in source_files(local):
            limits.FILE_BYTES.check(part.stat().st_size, text, "Keep only the part that is needed.")
            part.open("rb").close()
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{text} cannot be opened: {cause}.") from error
    return local


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The text of a file in any common encoding, with every line ending as ``\\n``."""
    if (local := checked_path(path)).is_dir():
        raise InputError(f"{os.fspath(path)} is a folder, but a text file is needed here.")
    return decode(local.read_bytes(), os.fspath(path), encoding)


def decode(data: bytes, label: str, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, else the encoding given, else what the bytes look like."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _detect(data, label)
    try:
        text = data.decode(encoding)
    except LookupError as error:
        raise InputError(f"--encoding {encoding} is not known. Try utf-8 or cp1252.") from error
    except UnicodeError as error:
        raise InputError(
            f"{label} is not text in {encoding}. Name its encoding, as in --encoding cp1252."
        ) from error
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(
            f"{label} holds NUL bytes, so it is neither text nor another format that geoint reads."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _detect(data: bytes, label: str) -> str:
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        lenient = data.decode("utf-8", errors="replace")
        broken = lenient.count("\ufffd")
        if len(lenient) - len(lenient.encode("ascii", errors="ignore")) >= 3 * broken:
            line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
            raise InputError(
                f"{label}, line {line}: a byte is not UTF-8, though most of the file is. "
                "Retype that line, or name another encoding with --encoding."
            ) from None
        guess = _code_page(data)
        word = re.search(rb"[\w\x80-\xff]{0,20}[\x80-\xff][\w\x80-\xff]{0,20}", data)
        sample = word[0].decode(guess, errors="replace") if word else ""
        notices.warn(
            f"{label} is not UTF-8 and was read as {guess}, which gives {sample!r}. "
            "If that is spelt wrongly, name the encoding with --encoding."
        )
        return guess
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Latin scripts have lone accented letters; the others have whole words of high bytes."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", data[:1_000_000])]
    if sum(run for run in runs if run > 2) > sum(runs) / 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(data, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
