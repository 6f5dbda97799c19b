"""A throwaway git repository of Java sources, in which git and lockcheck are run and timed."""

from __future__ import annotations

import json
import os
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

from machine import Run, measure


class BenchError(Exception):
    """Something went wrong that would make the figures meaningless."""


@dataclass(frozen=True)
class Commit:
    """The times of one accepted `git commit`: its pre-commit hook, and the whole command."""

    hook_seconds: float
    total_seconds: float


class Repository:
    def __init__(self, scratch: Path, sources: Path, binary: Path) -> None:
        self.root = scratch / "project"
        self.binary = binary
        self.trace = scratch / "trace.json"
        # The user's git settings could redirect the hook, and CI keeps the daemon from starting.
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("GIT_") and name != "CI"},
            "GIT_CONFIG_GLOBAL": os.devnull,
            "GIT_CONFIG_NOSYSTEM": "1",
            "PATH": f"{binary.parent}{os.pathsep}{os.environ['PATH']}",
        }
        self.files = self._copy(sources)
        self.git("init", "--quiet")
        self.git("config", "user.name", "lockcheck benchmark")
        self.git("config", "user.email", "benchmark@example.invalid")
        self.git("config", "gc.auto", "0")
        self.git("add", "--all")
        self.git("commit", "--quiet", "--message", "Import the sources")

    def _copy(self, sources: Path) -> list[Path]:
        copies = []
        for source in sorted(path for path in sources.rglob("*.java") if path.is_file()):
            copy = self.root / source.relative_to(sources)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
            copies.append(copy)
        if not copies:
            raise BenchError(f"no Java source under {sources}")
        return copies

    def git(self, *arguments: str) -> Run:
        return self._run(["git", *arguments], (0,), {})

    def lockcheck(self, *arguments: str, statuses: tuple[int, ...] = (0,)) -> Run:
        return self._run([str(self.binary), *arguments], statuses, {})

    def commit(self, path: Path, pause: float) -> Commit:
        """Stages one file, and commits it `pause` seconds later. The hook's time is git's own account of it."""
        name = str(path.relative_to(self.root))
        self.git("add", "--", name)
        time.sleep(pause)
        self.trace.unlink(missing_ok=True)
        command = ["git", "commit", "--quiet", "--message", f"Edit {name}"]
        run = self._run(command, (0,), {"GIT_TRACE2_EVENT": str(self.trace)})
        # The hook lets a commit through when the check cannot run, which would pass for speed.
        if "NOT checked" in run.stderr:
            raise BenchError(f"the hook did not check {name}\n{run.stderr}")
        return Commit(self._hook_seconds(), run.seconds)

    def _hook_seconds(self) -> float:
        events = [json.loads(line) for line in self.trace.read_text().splitlines()]
        hooks = [(event["sid"], event["child_id"]) for event in events if event.get("hook_name") == "pre-commit"]
        for event in events:
            if event["event"] == "child_exit" and (event["sid"], event["child_id"]) in hooks:
                return float(event["t_rel"])
        raise BenchError("git did not run the pre-commit hook")

    def _run(self, command: list[str], statuses: tuple[int, ...], variables: dict[str, str]) -> Run:
        run = measure(command, self.root, {**self.environment, **variables})
        if run.status not in statuses:
            raise BenchError(f"`{' '.join(command)}` exited with {run.status}\n{run.stdout}{run.stderr}")
        return run
