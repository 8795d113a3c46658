"""What the calls return."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._data import Declaration
from ._errors import DataError, NoSolutionError
from ._labels import Labels
from ._symbols import as_printed, split_name

if TYPE_CHECKING:
    import pandas


class Values(dict[Any, float]):
    """The nonzeros of a variable, or a constraint's multipliers. Any other key reads as 0.

    A key is a subscript, or a tuple of them if there are several. Any label that stands
    for the same symbol finds the entry: a date, a Timestamp or its text.
    """

    def __init__(self, name: str, own: list[dict[Any, Any]]) -> None:
        """own has, for each subscript, the caller's labels by the printed ones."""
        super().__init__()
        self.name, self._own, self._subscripts = name, own, len(own)

    def _key_of(self, printed: tuple[Any, ...]) -> Any:
        if any(self._own):
            printed = tuple(
                own.get(label, label) for own, label in zip(self._own, printed)
            )
        return printed if len(printed) > 1 else printed[0]

    def _as_held(self, key: Any) -> Any:
        labels = key if isinstance(key, tuple) else (key,)
        if super().__contains__(key) or len(labels) != self._subscripts:
            return key
        try:
            return self._key_of(
                tuple(
                    label if type(label) in (int, str) else as_printed(label)
                    for label in labels
                )
            )
        except DataError:
            return key

    def __missing__(self, key: Any) -> float:
        if (len(key) if isinstance(key, tuple) else 1) != self._subscripts:
            raise KeyError(
                f"{self.name} has {self._subscripts} subscripts, and so no key {key!r}"
            )
        return super().get(self._as_held(key), 0.0)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._as_held(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._as_held(key), default)

    def to_series(self) -> pandas.Series:
        """Return the entries as a Series, with a level of its index for each subscript."""
        import pandas

        if self._subscripts > 1:
            index = pandas.MultiIndex.from_tuples(
                list(self), names=[None] * self._subscripts
            )
        else:
            index = pandas.Index(list(self))
        return pandas.Series(
            list(self.values()), index=index, name=self.name, dtype=float
        )


def read_values(
    text: str, kind: str, declarations: Mapping[str, Declaration] | None, labels: Labels
) -> dict[str, Any]:
    """Sort the lines of a solution or multiplier file by name.

    A model from a matrix file has no declarations, and its names are kept whole.
    """
    rows = list(csv.reader(io.StringIO(text)))[1:]
    if declarations is None:
        flat = Values(kind, [{}])
        for name, value in rows:
            # The apostrophe keeps a spreadsheet from running the name as a formula.
            guarded = name.startswith("'") and name.lstrip("'")[:1] in (
                "=",
                "+",
                "-",
                "@",
            )
            flat[name[guarded:]] = float(value)
        return flat

    def empty(name: str, subscripts: int) -> Values:
        declared = declarations.get(name)
        places = (
            declared.over
            if declared and declared.subscripts == subscripts
            else [None] * subscripts
        )
        return Values(name, [labels.own(place) for place in places])

    by_name: dict[str, Any] = {}
    if kind == "variable":
        for name, declared in declarations.items():
            if declared.kind == kind:
                by_name[name] = (
                    empty(name, declared.subscripts) if declared.subscripts else 0.0
                )
    for element, value in rows:
        name, key = split_name(element)
        if not key:
            by_name[name] = float(value)
            continue
        if name not in by_name:
            by_name[name] = empty(name, len(key))
        values = by_name[name]
        values[values._key_of(key)] = float(value)
    return by_name


@dataclass(frozen=True)
class Result:
    """The outcome of solve or decompose. A figure that is not known is None."""

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
    objective: float | None
    bound: float | None
    gap: float | None
    # If there are several, the value of each by its name; objective is then the highest priority's.
    objectives: dict[str, float | None] = field(repr=False)
    seconds: float
    # What cut the search short: Ctrl-C, the time limit or a lack of memory.
    stopped: str | None
    warnings: list[str]
    # The names of rows and bounded variables that cannot all hold, if the model is infeasible.
    conflict: list[str] = field(repr=False)
    # Each dualized constraint's multipliers: Values, or a float if it has no subscripts.
    multipliers: dict[str, Values | Any] = field(repr=False)
    # The command's JSON object.
    details: dict[str, Any] = field(repr=False)
    _variables: dict[str, Any] | None = field(repr=False)
    _solution_csv: str = field(repr=False)
    _multipliers_csv: str = field(repr=False)
    _others: Sequence[Result] = field(default=(), repr=False)

    @property
    def variables(self) -> dict[str, Values | Any]:
        """Each variable's Values, or a float if it has no subscripts."""
        if self._variables is None:
            raise self._lacks("solution")
        return self._variables

    @property
    def solutions(self) -> list[Result]:
        """This result if it has a solution, and then one for each other that solutions= has kept."""
        return [] if self._variables is None else [self, *self._others]

    @property
    def stochastic(self) -> dict[str, Any] | None:
        """For a stochastic program, its first_stage decision and its cost in the scenarios."""
        return self.details.get("stochastic")

    @property
    def sample(self) -> dict[str, Any] | None:
        """If the figures are those of a sample, its size and the estimate of the true cost."""
        return self.details.get("sample")

    @property
    def policy(self) -> dict[str, Any] | None:
        """For a tree too large to list, the first_stage decision and the estimate of the cost."""
        return self.details.get("policy")

    @property
    def advice(self) -> list[str]:
        """After a run that has ended with a gap: what limited it, and what to try next."""
        return list(self.details.get("advice", ()))

    @property
    def strategies(self) -> list[dict[str, Any]]:
        """For each strategy of decompose: its name, seconds, calls, solutions and bound."""
        return list(self.details.get("strategies", ()))

    @property
    def block_solvers(self) -> list[dict[str, Any]]:
        """The same for each kind of block solver, whose seconds the strategies' include."""
        return list(self.details.get("block_solvers", ()))

    def __getitem__(self, variable: str) -> Values | Any:
        return self.variables[variable]

    def write_solution(self, path: str | PathLike[str]) -> None:
        """Write the solution as CSV, for start= or the command's --start and verify."""
        self._write(path, self._solution_csv, "solution")

    def write_multipliers(self, path: str | PathLike[str]) -> None:
        """Write the multipliers as CSV, for start_multipliers=."""
        self._write(path, self._multipliers_csv, "multipliers")

    def _write(self, path: str | PathLike[str], text: str, what: str) -> None:
        if not text:
            raise self._lacks(what)
        Path(path).write_bytes(text.encode())

    def _lacks(self, what: str) -> NoSolutionError:
        return NoSolutionError(f"the result has no {what}; its status is {self.status}")


@dataclass(frozen=True)
class Compiled:
    """The outcome of compile."""

    path: Path
    rows: int
    columns: int
    nonzeros: int
    # What a reader of the file should know, such as that the objective is negated.
    notes: list[str]
    warnings: list[str]
