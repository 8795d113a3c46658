"""The three calls, and their options."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from ._job import Data, File, Job, Progress, prepare
from ._result import Compiled, Result, read_values
from ._symbols import spell

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Options(TypedDict, total=False):
    """Each option is the command's flag of that name, unless a comment says otherwise."""

    set: Mapping[str, float | str] | None
    encoding: str | None
    objective: str | None
    sample: int | None
    seed: int | None
    threads: int | None
    allow_reads: bool
    allow_writes: bool
    # Any other flags, each as one word: "--max-set-size=1e8".
    flags: Sequence[str]
    # Whether to show progress, or a function that takes each line of it.
    progress: Progress


class SearchOptions(Options, total=False):
    gap: float | None
    time_limit: float | str | timedelta | None
    solver: str | None
    solver_option: Mapping[str, bool | float | str] | None
    highs_lib: File | None
    start: Result | File | None
    solutions: int | None
    verbose: bool
    fresh: int | None


class SolveOptions(SearchOptions, total=False):
    relax: bool


class DecomposeOptions(SearchOptions, total=False):
    method: str | None
    dualize: str | Sequence[str] | None
    master: str | Sequence[str] | None
    repeatable: bool
    work_limit: float | None
    block_solver: str | Sequence[str] | None
    dec: File | None
    report: File | None
    # False leaves them out of the result, which spares the time of making them exact.
    multipliers: bool
    start_multipliers: Result | File | None


class CompileOptions(Options, total=False):
    format: str | None
    objsense: bool
    native: bool
    name_map: File | None
    dec: File | None
    dualize: str | Sequence[str] | None


def solve(model: File, data: Data = None, **options: Unpack[SolveOptions]) -> Result:
    """Solve a model whole.

    model is a file, or the text of a model. data is a dict from the names of sets and
    parameters to numbers, strings, dicts, sequences, arrays or pandas objects; or a data
    file; or a list of those. Ctrl-C ends the search, and returns the best solution.
    """
    _check_names("solve", options, SolveOptions)
    return _search("solve", model, data, options)


def decompose(
    model: File, data: Data = None, **options: Unpack[DecomposeOptions]
) -> Result:
    """Solve a model by its annotations. The model and data are as for solve."""
    _check_names("decompose", options, DecomposeOptions)
    return _search("decompose", model, data, options)


def compile(
    model: File, data: Data = None, *, output: File, **options: Unpack[CompileOptions]
) -> Compiled:
    """Write a model to output, as MPS or LP. The model and data are as for solve."""
    _check_names("compile", options, CompileOptions)
    with prepare(model, data, _reading(options)) as job:
        flags = _flags(job, {**options, "output": output})
        answer, _ = job.run("compile", flags, options.get("progress", True))
    rows, columns, nonzeros = answer["rows"], answer["columns"], answer["nonzeros"]
    return Compiled(
        Path(output), rows, columns, nonzeros, answer["notes"], job.warnings
    )


def _check_names(function: str, options: Mapping[str, object], allowed: type) -> None:
    for name in options:
        if name not in allowed.__annotations__:
            known = ", ".join(allowed.__annotations__)
            raise TypeError(f"{function}() has no option {name!r}; it has {known}")
    if isinstance(options.get("flags"), str):
        raise TypeError("flags is a list of words, not one string")


def _reading(options: Mapping[str, Any]) -> list[str]:
    """Return the flags that say how to read the model's text."""
    flags = []
    words = iter(options.get("flags", ()))
    for word in words:
        if word.startswith("--allow-reads"):
            flags.append(word)
        elif word.startswith(("--max-", "--encoding")):
            flags.append(word if "=" in word else f"{word}={next(words, '')}")
    if options.get("encoding"):
        flags.append(f"--encoding={options['encoding']}")
    if options.get("allow_reads"):
        flags.append("--allow-reads")
    return flags


def _flags(job: Job, options: Mapping[str, Any]) -> list[str]:
    flags = list(options.get("flags", ()))
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if (
            name in ("flags", "multipliers", "progress")
            or value is None
            or value is False
        ):
            continue
        if value is True:
            flags.append(f"{flag}=true")
        elif name == "set":
            flags += [f"{flag}={key}={spell(entry)}" for key, entry in value.items()]
        elif name == "solver_option":
            for key, entry in value.items():
                text = str(entry).lower() if isinstance(entry, bool) else entry
                flags.append(f"--solver-option={key}={text}")
        elif isinstance(value, Result):
            path = job.temporary(f"{name}.csv", name)
            (value.write_solution if name == "start" else value.write_multipliers)(path)
            flags.append(f"{flag}={path}")
        elif isinstance(value, timedelta):
            flags.append(f"{flag}={value.total_seconds()}")
        elif isinstance(value, os.PathLike):
            flags.append(f"{flag}={os.fspath(value)}")
        elif isinstance(value, list | tuple):
            flags += [f"{flag}={item}" for item in value]
        else:
            flags.append(f"{flag}={value}")
    return flags


def _search(
    command: str, model: File, data: Data, options: Mapping[str, Any]
) -> Result:
    with prepare(model, data, _reading(options)) as job:
        solution = job.temporary("solution.csv", "the solution")
        multipliers = job.temporary("multipliers.csv", "the multipliers")
        flags = [*_flags(job, options), f"--solution={solution}"]
        if command == "decompose" and options.get("multipliers", True):
            flags.append(f"--multipliers={multipliers}")
        answer, failure = job.run(command, flags, options.get("progress", True))
        solution_csv, multipliers_csv = _text(solution), _text(multipliers)
        others = [
            (entry, _text(Path(entry["file"])))
            for entry in answer.get("solutions", ())[1:]
        ]
    solved = answer["objective"] is not None or "policy" in answer and solution_csv
    conflict = answer.get("conflict", {"rows": [], "bounds": []})
    result = Result(
        status=answer["status"],
        objective=_figure(answer["objective"]),
        bound=_figure(answer["bound"]),
        gap=_figure(answer["gap"]),
        objectives={
            entry["name"]: _figure(entry["value"])
            for entry in answer.get("objectives", ())
        },
        seconds=answer["seconds"],
        stopped=answer.get("stopped")
        or next((error["message"] for error in answer.get("errors", ())), None),
        warnings=job.warnings,
        conflict=[member["name"] for member in conflict["rows"] + conflict["bounds"]],
        multipliers=read_values(
            multipliers_csv, "constraint", job.declarations, job.labels
        ),
        details=answer,
        _variables=read_values(solution_csv, "variable", job.declarations, job.labels)
        if solved
        else None,
        _solution_csv=solution_csv,
        _multipliers_csv=multipliers_csv,
    )
    runners_up = [
        dataclasses.replace(
            result,
            status="feasible",
            objective=_figure(entry["objective"]),
            gap=None,
            objectives=dict(
                zip(result.objectives, map(_figure, entry.get("objectives", ())))
            ),
            _variables=read_values(text, "variable", job.declarations, job.labels),
            _solution_csv=text,
        )
        for entry, text in others
    ]
    result = dataclasses.replace(result, _others=runners_up)
    if failure:
        failure.result = result
        raise failure
    return result


def _text(path: Path) -> str:
    return path.read_bytes().decode(errors="replace") if path.exists() else ""


def _figure(number: float | None) -> float | None:
    return None if number is None else float(number)
