"""Finding the binary, and running it."""

import importlib.metadata
import json
import os
import queue
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import IO, Any

from ._errors import Error, Message

if sys.platform == "win32":
    _NAME = "vprpc.exe"
    # Only a process group of its own can be interrupted without interrupting Python too.
    _CREATION_FLAGS, _INTERRUPT = (
        subprocess.CREATE_NEW_PROCESS_GROUP,
        signal.CTRL_BREAK_EVENT,
    )
else:
    _NAME = "vprpc"
    _CREATION_FLAGS, _INTERRUPT = 0, signal.SIGINT

# The exit codes that come with a result: done, no optimum, and stopped with no solution.
_ANSWERED = (0, 3, 4)
_SECONDS_TO_STOP = 3
_SEVERITY = re.compile(r"(?:\S.*?: )??(error|warning): ")


def executable() -> str:
    """Return the path of the binary: $VPRPC_EXECUTABLE, or else the one in this wheel."""
    path = os.environ.get("VPRPC_EXECUTABLE") or _installed() or shutil.which(_NAME)
    if path is None:
        raise Error(
            "the vprpc binary is missing: install the wheel, or set VPRPC_EXECUTABLE"
        )
    return path


@cache
def _installed() -> str | None:
    # This is where pip install --target puts it, and there the record is wrong.
    places = [Path(__file__).parent.parent / "bin" / _NAME]
    with suppress(importlib.metadata.PackageNotFoundError):
        files = importlib.metadata.files("vprpc") or []
        places += [Path(file.locate()) for file in files if file.name == _NAME]
    return next((str(place.resolve()) for place in places if place.is_file()), None)


def show(line: str) -> None:
    """Print a line of progress. A notebook would show standard error as an alarm."""
    print(
        line, file=sys.stdout if "ipykernel" in sys.modules else sys.stderr, flush=True
    )


@dataclass
class Transcript:
    """Takes the command's standard error, line by line."""

    listener: Callable[[str], object]
    # What to call each temporary file.
    aliases: Mapping[str, str]
    warnings: list[str] = field(default_factory=list)
    # The lines from the first error on, which belong in the exception.
    held: list[str] = field(default_factory=list)

    def rename(self, text: str) -> str:
        for path, alias in self.aliases.items():
            text = text.replace(path, alias)
        return text

    def add(self, line: str) -> None:
        if line.endswith(" written") and self.rename(line) != line:
            return  # That a temporary file was not written is of no use to the caller.
        line = self.rename(line)
        start = _SEVERITY.match(line)
        severity = start and start[1]
        if severity == "warning":
            self.warnings.append(line)
        if self.held or severity == "error":
            self.held.append(line)
        else:
            self.listener(line)

    def error(self, answer: Mapping[str, Any], code: int) -> Error:
        messages = [
            Message(
                self.rename(entry["message"]),
                self.rename(entry.get("file", "")) or None,
                entry.get("line"),
                entry.get("column"),
                [self.rename(note) for note in entry.get("notes", ())],
            )
            for entry in answer.get("errors", ())
        ]
        lines = [
            line for line in self.held if not line.lstrip().startswith("See 'vprpc ")
        ]
        return Error(
            "\n".join(lines) or f"vprpc ended with the exit code {code}", messages
        )


def run(
    arguments: Sequence[str], transcript: Transcript
) -> tuple[dict[str, Any], Error | None]:
    """Run a command that prints JSON, and return its object.

    Ctrl-C and failures are raised, unless there is a solution. Then a failure is returned beside it.
    """
    # The first solve looks for pip, which in an environment that is not activated is not on PATH.
    path = (
        os.environ.get("PATH", os.defpath) + os.pathsep + sysconfig.get_path("scripts")
    )
    with tempfile.TemporaryFile() as stdout:
        try:
            process = subprocess.Popen(
                [executable(), *arguments],
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=subprocess.PIPE,
                # Under an MPI launcher each rank of the caller makes calls of its own.
                env=os.environ | {"PATH": path, "VPRPC_MPI_LIB": "none"},
                creationflags=_CREATION_FLAGS,
            )
        except OSError as fault:
            raise Error(f"cannot run {executable()}: {fault.strerror}") from fault
        interrupted = _follow(process, transcript)
        stdout.seek(0)
        answer: dict[str, Any] = {}
        with suppress(ValueError):
            answer = json.load(stdout)
    solved = answer.get("objective") is not None
    if interrupted and not solved:
        raise KeyboardInterrupt
    if process.returncode in _ANSWERED and answer and answer.get("ok", True):
        for line in transcript.held:
            transcript.listener(line)
        return answer, None
    failure = transcript.error(answer, process.returncode)
    if not solved:
        raise failure
    return answer, failure


def _follow(process: "subprocess.Popen[bytes]", transcript: Transcript) -> bool:
    """Pass on the process's lines until it ends, and return whether Ctrl-C was pressed."""
    lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    interrupted = False
    try:
        threading.Thread(
            target=_read, args=(process.stderr, lines), daemon=True
        ).start()
        try:
            _relay(process, lines, transcript)
        except KeyboardInterrupt:
            interrupted = True
            process.send_signal(_INTERRUPT)
            _relay(process, lines, transcript)
    finally:
        _end(process)
    return interrupted


def _read(stream: IO[bytes], lines: "queue.SimpleQueue[bytes]") -> None:
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(b"")


def _relay(
    process: "subprocess.Popen[bytes]",
    lines: "queue.SimpleQueue[bytes]",
    transcript: Transcript,
) -> None:
    while True:
        # On Windows, Ctrl-C does not end a wait.
        with suppress(queue.Empty):
            line = lines.get(timeout=0.1)
            if not line:
                lines.put(line)  # The end stays there, should Ctrl-C bring us back.
                process.wait()
                return
            transcript.add(line.decode(errors="replace").rstrip("\r\n"))


def _end(process: "subprocess.Popen[bytes]") -> None:
    """End a process that is still running, first by asking, so that it ends its own children."""
    try:
        process.send_signal(_INTERRUPT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_TO_STOP)
    finally:
        process.kill()
        process.wait()
