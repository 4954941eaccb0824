"""Finding the records in a JSON file, whichever way it holds them."""

import json
from collections import Counter
from typing import Any

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.files.reading.formats.geojson import is_feature, read_features, stated_crs
from geoint.files.reading.formats.grid import from_grid
from geoint.files.reading.formats.layers import read_topology
from geoint.files.reading.formats.parts import Wanted, chosen_part, only_part
from geoint.files.reading.position_headers import PAIRS, role_of
from geoint.files.reading.raw import RawTable, from_records
from geoint.files.reading.sizes import SPLIT_IT

_WRAPPERS = ("tags", "attributes", "properties", "fields")  # these add nothing to a key's meaning
_NEXT_PAGE = ("next", "next_page", "nextPage", "nextPageToken", "has_more")
_DEEPEST = 8


def read_json(text: str, label: str, wanted: Wanted) -> RawTable:
    """Features or records: in a list, one to a line, in a member, by column or keyed by name."""
    items = _documents(text, label)
    if items and all(isinstance(item, list) for item in items):
        return from_grid(label, items, range(1, len(items) + 1), wanted, untyped=False)
    _check_objects(items, label)
    if len(items) == 1 and items[0].get("type") == "Topology":
        table = read_topology(items[0], label, wanted)
        if table.geometry is not None and items[0].get("crs"):
            table.geometry = table.geometry.set_crs(
                stated_crs(items[0], label), allow_override=True
            )
        return table
    holders = [item for item in items if isinstance(item.get("features"), list)]
    unread: list[str] = []
    title = ""
    if holders:
        items = [one for item in items for one in item.get("features", [item])]
    elif len(items) == 1 and text.lstrip()[0] == "{" and not is_feature(items[0]):
        document, items = items[0], _records_in(items[0], label, wanted, unread)
        title = json.dumps([document[key] for key in unread if key in document])
        if document is not items[0] and any(document.get(key) for key in _NEXT_PAGE):
            notices.warn(f"{label} is one page of a longer list. Download the rest, and join them.")
    _check_objects(items, label)
    if any(map(is_feature, items)):
        table = read_features(items, holders or items[:1], label)
    else:
        table = from_records(label, list(map(_flat, items)))
    table.title, table.unread_parts = title, unread
    return table


class _Repeating(dict[str, Any]):
    """An object that gives a key twice. A plain dictionary would keep only the last value."""

    pairs: list[tuple[str, Any]]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) == len(pairs):
        return found
    repeating = _Repeating(found)
    repeating.pairs = pairs
    return repeating


def _pairs(item: dict[str, Any]) -> list[tuple[str, Any]]:
    return item.pairs if isinstance(item, _Repeating) else list(item.items())


def _documents(text: str, label: str) -> list[Any]:
    is_geojson = '"FeatureCollection"' in text[:1000]  # large, and never keyed by name
    decoder = json.JSONDecoder(object_pairs_hook=None if is_geojson else _object)
    found: list[Any] = []
    place = 0
    try:
        while place < len(text):
            if text[place] in " \t\n\x1e":
                place += 1
                continue
            document, place = decoder.raw_decode(text, place)
            found += document if isinstance(document, list) else [document]
    except (ValueError, RecursionError) as error:
        raise InputError(f"{label} is not valid JSON: {error}.") from error
    return found


def _check_objects(items: list[Any], label: str) -> None:
    limits.ROWS.check(len(items), label, SPLIT_IT)
    if not all(isinstance(item, dict) for item in items):
        raise InputError(f"{label} is JSON, but neither GeoJSON nor a list of records.")


def _is_record_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _is_plain(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _is_nested(value: Any) -> bool:
    return not all(map(_is_plain, value.values() if isinstance(value, dict) else value))


def _records_in(item: dict[str, Any], label: str, wanted: Wanted, unread: list[str]) -> list[Any]:
    """The records that one object holds. The names of members passed over are put in `unread`."""
    roles = [(role.axis, value) for key, value in item.items() if (role := role_of(key))]
    if any(_is_plain(value) or (axis in PAIRS and not _is_nested(value)) for axis, value in roles):
        return [item]
    if lists := [key for key, value in item.items() if _is_record_list(value)]:
        name = chosen_part(label, lists, wanted) or only_part(label, lists, "list")
        unread += [key for key, value in item.items() if key != name and not _is_plain(value)]
        return [one for key, value in _pairs(item) if key == name for one in value]
    known = [value for key, value in item.items() if wanted.recognise(key)]
    nested = [(key, value) for key, value in _pairs(item) if not _is_plain(value)]
    if not nested or (any(map(_is_plain, known)) and len(known) > 1):
        return [item]
    if len(known) > 1 and all(map(_is_column, known)) and any(map(role_of, item)):
        return _by_column(nested)
    unread += [key for key, value in item.items() if _is_plain(value)]
    only = nested[0][1] if len(nested) == 1 else None
    if isinstance(only, dict) and not is_feature(only) and not any(map(_is_plain, only.values())):
        return _records_in(only, label, wanted, unread)
    return [_named(key, value) for key, value in nested]


def _is_column(value: Any) -> bool:
    return not _is_plain(value) and not (isinstance(value, dict) and any(map(role_of, value)))


def _by_column(columns: list[tuple[str, Any]]) -> list[dict[str, Any]]:
    """Records from a list or a mapping for each column, as pandas writes them."""
    records: dict[Any, dict[str, Any]] = {}
    for header, cells in columns:
        for row, cell in cells.items() if isinstance(cells, dict) else enumerate(cells):
            records.setdefault(row, {})[header] = cell
    return list(records.values())


def _named(key: str, value: Any) -> dict[str, Any]:
    """A record with its key, which is its name unless it has another."""
    record = value if isinstance(value, dict) else {"position": value}
    return {"key" if "name" in record else "name": key} | record


def _flat(record: dict[str, Any], prefix: str = "", depth: int = 0) -> dict[str, Any]:
    """A record with its nested objects opened: `antenna.height`. A repeated key gets a number."""
    if type(record) is dict and not prefix and dict not in map(type, record.values()):
        return record
    pairs: list[tuple[str, Any]] = []
    for key, value in _pairs(record):
        if isinstance(value, dict) and depth < _DEEPEST:
            inner = prefix if key in _WRAPPERS else f"{prefix}{key}."
            pairs += _flat(value, inner, depth + 1).items()
        else:
            pairs.append((prefix[:-1] if prefix and key == "value" else prefix + key, value))
    seen: Counter[str] = Counter()
    found = {}
    for key, value in pairs:
        seen[key] += 1
        found[key if seen[key] == 1 else f"{key} {seen[key]}"] = value
    return found
