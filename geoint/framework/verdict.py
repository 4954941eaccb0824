"""A judgement in words, as every study that judges gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from geoint.core.wording import listed
from geoint.radio.judgement import Condition, Judgement, Outcome


@dataclass(frozen=True, eq=False)
class Verdict:
    """The words of a study's one judgement. Use `sentence` for the result and for its map's title,
    put `subtitle` in the map's subtitle, and put `summary` in the result's."""

    finding: str
    """One short sentence, with no full stop. The conditions are added to its end."""
    subtitle: str
    """The frequency, the threshold and its bandwidth: most often `str(protection)`."""
    judgement: Judgement
    """Of one case, or of many. The worst of them decides."""

    @property
    def sentence(self) -> str:
        """The finding with its conditions, and with what would settle it if it is not assessed."""
        worst = self.judgement.worst()
        sentence = with_conditions(self.finding, worst.conditions)
        if worst.outcome == Outcome.NOT_ASSESSED and worst.settled_by:
            sentence += f". To settle it, give {listed(worst.settled_by)}"
        return sentence

    @property
    def summary(self) -> dict[str, Any]:
        """The keys `subtitle`, `result`, `passes`, `deciding_margin_db` and `conditions`."""
        worst = self.judgement.worst()
        conditions = [condition.sentence for condition in worst.conditions]
        return {"subtitle": self.subtitle, **worst.columns(), "conditions": conditions}


def with_conditions(finding: str, conditions: Sequence[Condition]) -> str:
    """A sentence that ends by stating its conditions. A study that only draws zones uses it too."""
    if not conditions:
        return finding
    phrases = [condition.phrase for condition in conditions]
    return f"{finding}, {listed(phrases, most=len(phrases))}"
