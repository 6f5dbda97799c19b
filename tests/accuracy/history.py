"""A scratch clone of a repository with history, in which git and lockcheck are run."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


class HistoryError(Exception):
    """Something went wrong that would make the figures meaningless."""


@dataclass(frozen=True)
class Finding:
    rule: str
    severity: str
    path: str
    line: int
    symbol: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.rule} {self.symbol}: {self.message}"


@dataclass(frozen=True)
class Report:
    """What one `lockcheck check` said."""

    failed: bool
    findings: list[Finding]


class Clone:
    """Borrows the objects of the original, and begins with an empty work tree."""

    def __init__(self, root: Path, original: Path, binary: Path) -> None:
        self.root = root
        self.binary = binary
        # The user's git settings could redirect a write to the original, and CI keeps the daemon from starting.
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("GIT_") and name != "CI"},
            "GIT_CONFIG_GLOBAL": os.devnull,
            "GIT_CONFIG_NOSYSTEM": "1",
        }
        self.git("clone", "--quiet", "--shared", "--no-checkout", "--", str(original), ".")

    def git(self, *arguments: str) -> str:
        return self._run(["git", *arguments], (0,)).stdout

    def check(self, *flags: str) -> Report:
        run = self._run([str(self.binary), "check", "--format", "json", *flags], (0, 1))
        findings = [
            Finding(one["rule"], one["severity"], one["path"], one["line"], one["symbol"], one["message"])
            for one in json.loads(run.stdout)["findings"]
        ]
        return Report(run.returncode == 1, findings)

    def fields(self, *flags: str) -> list[str]:
        run = self._run([str(self.binary), "infer", "--format", "json", *flags], (0,))
        return [field["symbol"] for field in json.loads(run.stdout)["fields"]]

    def stop_daemon(self) -> None:
        self._run([str(self.binary), "daemon", "stop"], (0, 1))

    def _run(self, command: list[str], statuses: tuple[int, ...]) -> subprocess.CompletedProcess[str]:
        run = subprocess.run(
            command, cwd=self.root, env=self.environment, capture_output=True, encoding="utf-8", errors="replace"
        )
        if run.returncode not in statuses:
            raise HistoryError(f"`{' '.join(command)}` exited with {run.returncode}\n{run.stdout}{run.stderr}")
        return run


@contextmanager
def scratch_clone(original: Path, binary: Path) -> Iterator[Clone]:
    with tempfile.TemporaryDirectory(prefix="lockcheck-") as scratch:
        clone = Clone(Path(scratch), original.resolve(), binary.resolve())
        try:
            yield clone
        finally:
            clone.stop_daemon()


def run_command(name: str, work: Callable[[], None]) -> None:
    """Does a command's work, and turns a failure into a message and an exit status."""
    # Unwind on these as on Ctrl-C, so that the daemon is stopped and the clone removed.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        work()
    except (HistoryError, OSError) as error:
        sys.exit(f"{name}: {error}")
    except KeyboardInterrupt:
        sys.exit(f"{name}: interrupted")
