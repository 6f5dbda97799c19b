"""A throwaway Java project."""

from __future__ import annotations

import json
from pathlib import Path

from commands import Result, run


class Project:
    def __init__(self, root: Path) -> None:
        self.root = root
        root.mkdir(parents=True, exist_ok=True)

    def write(self, name: str, text: str, encoding: str = "utf-8") -> Path:
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding)
        return path

    def append(self, name: str, text: str) -> None:
        self.write(name, f"{self.read(name)}\n{text}\n")

    def read(self, name: str) -> str:
        return (self.root / name).read_text("utf-8")

    def script(self, name: str, body: str) -> Path:
        path = self.write(name, f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    def commit(self, **variables: str) -> Result:
        """Commits everything, in a new repository if there is none."""
        if not (self.root / ".git").exists():
            run(self.root, "git", "init", "--quiet").passes()
            self.write(".gitignore", "build/\ntarget/\n.gradle/\n")
        run(self.root, "git", "add", "--all").passes()
        return run(self.root, "git", "commit", "--quiet", "--message", "Change", **variables)

    def sarif_files(self, name: str) -> list[str]:
        """The file of each result in a report."""
        results = json.loads(self.read(name))["runs"][0]["results"]
        return [result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] for result in results]
