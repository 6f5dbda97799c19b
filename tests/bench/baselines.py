"""Times other tools on the benchmark's sources, to set beside lockcheck's cold check."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from checkers import Build, run_tool
from machine import Run


@dataclass(frozen=True)
class Baselines:
    """Which tools to time."""

    parser: Path | None
    javac: bool
    peers: bool
    libraries: list[Path]

    def runs(self, root: Path, scratch: Path) -> Iterator[tuple[str, list[Run]]]:
        """Each tool's name, with the processes that it needs one after the other."""
        if self.parser:
            yield "parsing alone, one thread", [run_tool([str(self.parser), str(root)], root, "--parser")]
        if self.javac or self.peers:
            build = Build(root, scratch, self.libraries)
            javac = build.javac()
            yield "javac", [javac]
            if self.peers:
                yield "javac, then SpotBugs", [javac, build.spotbugs()[0]]
                yield "javac with Error Prone", [build.error_prone()[0]]
