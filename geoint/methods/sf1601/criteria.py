"""The pass rules of the three annexes. A level that is exactly at its criterion passes."""

from typing import TypedDict


class Judgement(TypedDict):
    """How a level stands against its criterion. A negative margin fails."""

    margin_db: float
    passes: bool


def at_most(level_db: float, limit_db: float) -> Judgement:
    """The rule for I/N (Annex 1), and for a platform's e.i.r.p. (Annex 2)."""
    return {"margin_db": limit_db - level_db, "passes": bool(level_db <= limit_db)}


def at_least(ratio_db: float, required_db: float) -> Judgement:
    """The rule for C/I (Annex 3)."""
    return at_most(required_db, ratio_db)
