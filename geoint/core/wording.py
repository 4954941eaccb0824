"""Phrases for verdicts, titles and messages."""

from collections.abc import Iterable


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """``1 site``, ``1,200 sites``."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Iterable[object], most: int = 4) -> str:
    """``A, B and C``, or ``A, B, C and 9 more`` past `most` names."""
    shown = list(map(str, names))
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def figure(value: float) -> str:
    """``1413.5``, ``0.02``, ``150000``: every digit that a user typed, and no exponent."""
    return f"{value:.9f}".rstrip("0").rstrip(".")


def place(*, lat: float, lon: float) -> str:
    """``50.20° N, 6.50° E``."""
    return f"{abs(lat):.2f}° {'S' if lat < 0 else 'N'}, {abs(lon):.2f}° {'W' if lon < 0 else 'E'}"


def span(days: float) -> str:
    """``10 days``, ``12 hours``, ``92.49 minutes``."""
    if days == 1:
        return "1 day"
    unit, per_day = ("days", 1) if days > 1 else ("hours", 24) if days > 0.1 else ("minutes", 1440)
    return f"{days * per_day:.4g} {unit}"
