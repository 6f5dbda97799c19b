"""Runs programs as a user would, in an environment that the user's own settings stay out of."""

from __future__ import annotations

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
TOOLS = CHECKOUT / "target/delivery/tools"
REPOSITORY = CHECKOUT / "target/delivery/repository"
VENV = CHECKOUT / "target/venv/bin"
VERSION = re.findall(r'^version = "(.*)"', (CHECKOUT / "Cargo.toml").read_text(), re.MULTILINE)[0]
SMALL_JVM = ["-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]


def path_with(folder: Path) -> str:
    return os.pathsep.join([str(folder), *os.get_exec_path()])


def path_without_lockcheck() -> str:
    return os.pathsep.join(folder for folder in os.get_exec_path() if not Path(folder, "lockcheck").exists())


# CI would keep the daemon from starting, and an enclosing make would pass its variables on.
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if not re.match("GIT_|CI$|MAKE|MFLAGS", name)},
    "PATH": path_with(CHECKOUT / "tests/delivery/tools/decoy"),
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_NOSYSTEM": "1",
    **{f"GIT_{role}_NAME": "tester" for role in ("AUTHOR", "COMMITTER")},
    **{f"GIT_{role}_EMAIL": "tester@example.invalid" for role in ("AUTHOR", "COMMITTER")},
    "LC_ALL": "C.UTF-8",
    "MAVEN_OPTS": " ".join(SMALL_JVM),
}


@dataclass(frozen=True)
class Result:
    status: int
    output: str

    def passes(self, *texts: str) -> Result:
        assert self.status == 0, self.output
        return self.says(*texts)

    def fails(self, *texts: str) -> Result:
        assert self.status != 0, self.output
        return self.says(*texts)

    def says(self, *texts: str) -> Result:
        for text in texts:
            assert text in self.output, f"{text!r} is not in:\n{self.output}"
        return self

    @property
    def findings(self) -> list[str]:
        """Each as `File.java:line rule`, provided that it is printed with a path that can be opened."""
        found = re.findall(r"^(?:\[\w+\] )?(/.*\.java):(\d+):\d+: \w+\[([\w-]+)\]", self.output, re.MULTILINE)
        assert all(Path(path).is_file() for path, _, _ in found), self.output
        return sorted(f"{Path(path).name}:{line} {rule}" for path, line, rule in found)

    def reports(self, *findings: str) -> Result:
        assert self.findings == sorted(findings), self.output
        return self


def run(folder: Path, *command: str | Path, **variables: str) -> Result:
    done = subprocess.run(
        command,
        cwd=folder,
        env={**ENVIRONMENT, **variables},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=3600,
    )
    return Result(done.returncode, done.stdout)
