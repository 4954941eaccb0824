"""Which flags go together. No flag is ignored in silence.

A model declares its rules in `flag_rules`, and they are applied before the study starts. What only
the input files can settle, such as a column that replaces a flag, goes through `run.flags`.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from pandas import DataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.framework.parameters import Model, flag, mark

Frame = TypeVar("Frame", bound=DataFrame)
Names = str | Iterable[str]


def _as_tuple(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


class Flags:
    """What the user gave in one run, and which parameters the result does not rest on."""

    def __init__(self, parameters: Model, unused: set[str], given: Collection[str]) -> None:
        self.parameters = parameters
        self._given = given
        self._fields = type(parameters).model_fields
        self._unused = unused

    def apply_rules(self) -> None:
        """Apply the `flag_rules` of the model and of each model that it inherits from."""
        for model in type(self.parameters).__mro__:
            for rule in vars(model).get("flag_rules", ()):
                rule(self)

    def given(self, names: Names) -> list[str]:
        """Those of the parameters that the user gave, even with the default's value. The answer
        is the same when a stored study is repeated."""
        return [name for name in _as_tuple(names) if name in self._given]

    def changed(self, names: Names) -> list[str]:
        """Those of the parameters that do not have their default. The rules for flags ask this,
        because a stored study holds every default and must not be refused for it."""

        def differs(name: str) -> bool:
            value, default = getattr(self.parameters, name), self._fields[name].default
            if default is None or isinstance(value, DataFrame):
                return value is not None
            return bool(value != default)

        return [name for name in _as_tuple(names) if differs(name)]

    def as_typed(self, names: Names, last: str = "and") -> str:
        """Parameters as the user types them: ``a platforms file, --grid and --rings``."""
        words = [
            f"a {name} file" if mark(self._fields[name], "positional") else flag(name)
            for name in _as_tuple(names)
        ]
        return f" {last} ".join(listed(words, 12).rsplit(" and ", 1))

    def ignore(self, names: Names) -> None:
        """Leave the defaults of these parameters out of the result's assumptions."""
        self._unused.update(_as_tuple(names))

    def refuse(self, names: Names, reason: str) -> None:
        """Refuse these parameters if given: ``--flag would have no effect REASON.``"""
        names = _as_tuple(names)
        if given := self.changed(names):
            raise InputError(f"{self.as_typed(given)} would have no effect {reason}.")
        self.ignore(names)

    def replaced_by_column(self, frame: DataFrame, noun: str, column: str, names: Names) -> None:
        """Warn of given flags that only fill a column's blank cells, if it has none."""
        if frame[column].notna().all():
            self.ignore(names := _as_tuple(names))
            if given := self.changed(names):
                notices.warn(
                    f"Every {noun} has its own {column}, in place of {self.as_typed(given)}."
                )

    def fill_blanks(self, frame: Frame, noun: str, names: Names) -> Frame:
        """The table with the blank cells of some columns filled from the flags of those names."""
        filled = {}
        for name in _as_tuple(names):
            self.replaced_by_column(frame, noun, name, name)
            if (value := getattr(self.parameters, name)) is not None:
                filled[name] = frame[name].where(frame[name].notna(), value)
        return frame.assign(**filled)


def rules(*each: Callable[[Flags], None]) -> tuple[Callable[[Any], None], ...]:
    """A model's `flag_rules`. Unlike a bare tuple, it has the same type in every model."""
    return each


@dataclass(frozen=True)
class Together:
    """Either all of `names` are given, or none."""

    names: Names

    def __call__(self, flags: Flags) -> None:
        given = flags.changed(self.names)
        if given and (missing := [n for n in _as_tuple(self.names) if n not in given]):
            raise InputError(f"{flags.as_typed(given)} needs {flags.as_typed(missing)} as well.")


@dataclass(frozen=True)
class OnlyWith:
    """`names` are refused unless one of `needed` is given."""

    names: Names
    needed: Names

    def __call__(self, flags: Flags) -> None:
        if not flags.changed(self.needed):
            flags.refuse(self.names, f"without {flags.as_typed(self.needed, 'or')}")


@dataclass(frozen=True)
class NotWith:
    """`names` are refused if one of `others` is given. `why` ends the message: "which ..."."""

    names: Names
    others: Names
    why: str = ""

    def __call__(self, flags: Flags) -> None:
        if others := flags.changed(self.others):
            flags.refuse(self.names, f"with {flags.as_typed(others)}{self.why and ', '}{self.why}")


@dataclass(frozen=True)
class UnusedWhen:
    """`names` are refused, for `reason`, if `condition` holds for the parameters."""

    names: Names
    condition: Callable[[Any], object]
    reason: str

    def __call__(self, flags: Flags) -> None:
        if self.condition(flags.parameters):
            flags.refuse(self.names, self.reason)


@dataclass(frozen=True)
class OneOf:
    """At most one of `names` may be given; exactly one if `required` says what they are for."""

    names: Names
    required: str = ""

    def __call__(self, flags: Flags) -> None:
        given = flags.changed(self.names)
        if len(given) > 1:
            raise InputError(f"Give only one of {flags.as_typed(given)}.")
        if self.required and not given:
            raise InputError(f"Give {self.required} with {flags.as_typed(self.names, 'or')}.")
