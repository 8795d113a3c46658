"""The caller's own labels, so that results come back under them."""

from dataclasses import dataclass, field
from typing import Any

from ._errors import DataError
from ._symbols import as_printed, spell_label

# A set's name, and a component of its members.
Place = tuple[str, int]


@dataclass
class Labels:
    """Holds each label that the command prints as something else: a date, or a long float."""

    _in_set: dict[Place, dict[Any, Any]] = field(default_factory=dict)
    _anywhere: dict[Any, Any] = field(default_factory=dict)

    def note_members(self, place: Place, labels: list[Any]) -> None:
        """Note the labels at one place of a set's members."""
        own = self._in_set.setdefault(place, {})
        if {type(label) for label in labels} <= {int, str}:
            return
        seen: dict[Any, Any] = {}
        for label in labels:
            printed = as_printed(label)
            first = seen.setdefault(printed, label)
            if first is not label and spell_label(first) != spell_label(label):
                raise DataError(
                    f"{first!r} and {label!r} agree in 15 digits, so a result cannot tell"
                    " them apart; round them, or give them as strings"
                )
            if _differs(label, printed):
                own.setdefault(printed, label)
                self._anywhere.setdefault(printed, label)

    def spell(self, label: Any) -> str:
        """Return a subscript as a data section has it, and note it."""
        text = spell_label(label)
        if type(label) not in (int, str):
            printed = as_printed(label)
            if _differs(label, printed):
                self._anywhere.setdefault(printed, label)
        return text

    def own(self, place: Place | None) -> dict[Any, Any]:
        """Return the caller's labels by the printed ones, for a subscript that ranges over place."""
        return self._in_set.get(place, self._anywhere) if place else self._anywhere


def _differs(label: Any, printed: Any) -> bool:
    # NumPy compares its dates and short floats loosely, but a dict goes by the hash.
    return hash(label) != hash(printed) or label != printed
