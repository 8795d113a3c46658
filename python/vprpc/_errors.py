"""The exceptions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Message:
    """One error, with its place if it has one."""

    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    notes: Sequence[str] = ()


class Error(Exception):
    """Bad input, or a failure of the solver. Its text is what the command prints."""

    def __init__(self, text: str, messages: Sequence[Message] = ()) -> None:
        super().__init__(text)
        self.messages = list(messages) or [Message(text)]
        # The Result of a search that had a solution before it failed, or None.
        self.result: Any = None


class DataError(Error, ValueError):
    """A Python value does not fit the set or parameter that it is given for."""


class NoSolutionError(Error):
    """Values were asked of a result that has none."""
