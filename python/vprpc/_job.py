"""One call's temporary files and command line."""

import codecs
import difflib
import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._command import Transcript, run, show
from ._data import Declaration, data_section, readings
from ._errors import DataError, Error
from ._labels import Labels

File = str | os.PathLike[str]
Data = Mapping[str, Any] | File | Sequence[Mapping[str, Any] | File] | None
Progress = bool | Callable[[str], object]

_MATRIX_FILE = re.compile(r"\.(mps|lp|nl|core?|time?|sto(ch)?)(\.gz)?$", re.IGNORECASE)


@dataclass
class _Section:
    """The file that holds one Python value."""

    name: str
    declaration: Declaration
    path: Path
    # The ways to read the value that have not been refused. The file holds the first.
    readings: list[Any]
    refusal: Error | None = None


class Job:
    """A model and its data, as files that the command can read."""

    def __init__(self, folder: Path, model: File) -> None:
        self.folder = folder
        self._aliases: dict[str, str] = {}
        is_text = isinstance(model, str) and ";" in model and not os.path.exists(model)
        self._files = [self._write_model(str(model)) if is_text else os.fspath(model)]
        self.warnings: list[str] = []
        self.declarations: dict[str, Declaration] | None = None
        self.labels = Labels()
        self._sections: dict[str, _Section] = {}

    def temporary(self, name: str, alias: str) -> Path:
        """Return the path for a file that messages are to call by alias."""
        path = self.folder / name
        self._aliases[str(path)] = alias
        return path

    def _write_model(self, text: str) -> str:
        # A file that the model includes is sought in this folder first, so names here are odd.
        path = self.temporary("model.from-python", "model")
        path.write_bytes(codecs.BOM_UTF8 + text.encode())
        return str(path)

    def read_declarations(self, flags: Sequence[str]) -> None:
        if _MATRIX_FILE.search(self._files[0]):
            return
        # Any data file spares the reading of the model's own data.
        empty = self.folder / "empty.from-python"
        empty.touch()
        arguments = [
            "__declarations",
            "--json",
            "--quiet",
            *flags,
            "--",
            self._files[0],
            str(empty),
        ]
        answer, _ = run(arguments, Transcript(show, self._aliases))
        self.declarations = {}
        for name, entry in answer["declarations"].items():
            over = [
                place and (place["set"], place["component"])
                for place in entry.pop("over")
            ]
            self.declarations[name] = Declaration(**entry, over=over)

    def add_data(self, data: Data) -> None:
        if isinstance(data, str | os.PathLike):
            self._files.append(os.fspath(data))
        elif isinstance(data, Mapping):
            for name, value in data.items():
                self._write_data(name, value)
        elif isinstance(data, Sequence) and not isinstance(data, bytes):
            for part in data:
                self.add_data(part)
        elif data is not None:
            raise DataError(
                f"data must be a dict by name, a file, or a list of those, not a {type(data).__name__}"
            )

    def _write_data(self, name: str, value: Any) -> None:
        alias = f"data[{name!r}]"
        if self.declarations is None:
            raise DataError(
                f"{alias}: {self._files[0]} is a whole model, and takes no data"
            )
        known = {
            key: entry
            for key, entry in self.declarations.items()
            if entry.kind in ("set", "parameter")
        }
        if name not in known:
            hint = "".join(
                f"; did you mean {near}?"
                for near in difflib.get_close_matches(str(name), known, 1)
            )
            raise DataError(f"{alias}: the model has no set or parameter {name}{hint}")
        path = self.temporary(f"{len(self._files)}.from-python", alias)
        self._files.append(str(path))
        try:
            section = _Section(name, known[name], path, readings(known[name], value))
        except DataError as fault:
            raise DataError(f"{alias}: {fault}") from None
        self._sections[alias] = section
        self._write_section(alias)

    def _write_section(self, alias: str) -> None:
        section = self._sections[alias]
        try:
            with section.path.open("wb") as file:
                # The mark keeps the encoding of the caller's own files from applying here.
                file.write(codecs.BOM_UTF8)
                file.writelines(
                    data_section(
                        section.name,
                        section.declaration,
                        section.readings[0],
                        self.labels,
                    )
                )
        except (DataError, UnicodeError) as fault:
            self._read_otherwise(alias, DataError(f"{alias}: {fault}"))

    def _read_otherwise(self, alias: str, refusal: Error) -> None:
        """Write a value that was refused in its next reading, or raise what was wrong with each."""
        section = self._sections[alias]
        if first := section.refusal:
            first.args = (
                f"{first}\nIt may hold records or a matrix. Read the other way:\n{refusal}",
            )
            raise first from None
        if len(section.readings) == 1:
            raise refusal from None
        section.readings, section.refusal = section.readings[1:], refusal
        self._write_section(alias)

    def run(
        self, command: str, flags: Sequence[str], progress: Progress
    ) -> tuple[dict[str, Any], Error | None]:
        quiet = [] if progress else ["--quiet"]
        arguments = [command, "--json", *quiet, *flags, "--", *self._files]
        while True:
            self.warnings = []
            listener = progress if callable(progress) else show
            try:
                return run(
                    arguments, Transcript(listener, self._aliases, self.warnings)
                )
            except Error as refusal:
                files = (message.file for message in refusal.messages)
                alias = next((file for file in files if file in self._sections), None)
                if alias is None:
                    raise
                self._read_otherwise(alias, refusal)


@contextmanager
def prepare(model: File, data: Data, flags: Sequence[str]) -> Iterator[Job]:
    with tempfile.TemporaryDirectory(prefix="vprpc-") as folder:
        job = Job(Path(folder), model)
        job.read_declarations(flags)
        job.add_data(data)
        yield job
