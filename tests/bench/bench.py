"""Measures lockcheck on a copy of SOURCES: cold time, peak memory, and the latency of the hook."""

from __future__ import annotations

import argparse
import json
import math
import random
import re
import signal
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

import machine
from editor import Editor
from edits import Edit, body_edits, field_edits
from repository import BenchError, Repository


def show(label: str, value: str) -> None:
    print(f"{label:<28}{value}", flush=True)


def mebibytes(size: int) -> str:
    return f"{size / 2**20:,.0f} MiB"


def spread(seconds: list[float]) -> str:
    """The median, the 95th percentile (by nearest rank) and the worst."""
    ordered = sorted(seconds)
    figures = statistics.median(ordered), ordered[math.ceil(0.95 * len(ordered)) - 1], ordered[-1]
    return "".join(f"{figure * 1000:>8.0f}" for figure in figures)


def time_check(repository: Repository, label: str, *flags: str) -> None:
    run = repository.lockcheck("check", "--format", "json", *flags, statuses=(0, 1))
    report = json.loads(run.stdout)
    stats = report["stats"]
    # With a daemon, the client's memory says nothing of the work.
    memory = "" if stats["daemon"] else f", peak {mebibytes(run.peak_bytes)}"
    show(
        label,
        f"{run.seconds:.2f} s{memory} ({stats['files_parsed']:,} of {stats['files']:,} files parsed, "
        f"{stats['fields_solved']:,} of {stats['fields']:,} fields solved, {len(report['findings']):,} findings)",
    )


def time_commits(repository: Repository, label: str, edits: Iterator[Edit], count: int) -> None:
    commits = []
    for edit in islice(edits, count):
        edit.apply()
        commits.append(repository.commit(edit.path))
    if not commits:
        raise BenchError(f"{label}: no file uses locks, so there is nothing to edit")
    hook = spread([commit.hook_seconds for commit in commits])
    total = spread([commit.total_seconds for commit in commits])
    show(label, f"{len(commits):>7}{hook}  {total}")


def time_editor(repository: Repository, edits: Iterator[Edit], count: int) -> None:
    with closing(Editor(repository)) as editor:
        seconds = [editor.time_fault(edit) for edit in islice(edits, count)]
    show("editor: edit to diagnostic", f"{len(seconds):>7}{spread(seconds)}")


def note_edits(repository: Repository) -> Iterator[Edit]:
    notes = repository.root / "NOTES.txt"
    notes.touch()
    while True:
        yield Edit(notes, 0, b"One more line.")


def daemon_pid(repository: Repository) -> int:
    status = repository.lockcheck("daemon", "status").stdout
    found = re.search(r"\b(?:pid|process)\W+(\d+)", status, re.IGNORECASE)
    if not found:
        raise BenchError(f"`daemon status` names no process:\n{status}")
    return int(found[1])


def time_with_daemon(repository: Repository, count: int, chance: random.Random) -> None:
    repository.lockcheck("hook", "install")
    repository.lockcheck("daemon", "start")
    time_check(repository, "new daemon, warm cache")
    time_check(repository, "warm daemon")
    pid = daemon_pid(repository)
    print()
    show("warm daemon, milliseconds", f"{'':7}{'hook alone':>24}  {'whole git commit':>24}")
    columns = f"{'median':>8}{'95th':>8}{'worst':>8}"
    show("", f"commits{columns}  {columns}")
    time_commits(repository, "edit a method body", body_edits(repository.files, chance), count)
    time_commits(repository, "add a field", field_edits(repository.files, chance), count)
    time_commits(repository, "no Java staged", note_edits(repository), count)
    time_editor(repository, body_edits(repository.files, chance), count)
    if daemon_pid(repository) != pid:
        raise BenchError("the daemon was restarted between commits")
    print()
    show("daemon, after the commits", f"{mebibytes(machine.resident_bytes(pid))} resident")


def bench(binary: Path, sources: Path, count: int, seed: int) -> None:
    show("machine", machine.describe())
    with tempfile.TemporaryDirectory(prefix="lockcheck-") as scratch:
        repository = Repository(Path(scratch), sources, binary)
        lines = sum(path.read_bytes().count(b"\n") for path in repository.files)
        show("sources", f"{sources.name}: {len(repository.files):,} files, {lines:,} lines; seed {seed}")
        print()
        try:
            time_check(repository, "cold", "--no-daemon", "--no-cache")
            time_check(repository, "filling the cache", "--no-daemon")
            time_check(repository, "warm cache, no daemon", "--no-daemon")
            time_with_daemon(repository, count, random.Random(seed))
        finally:
            repository.lockcheck("daemon", "stop", statuses=(0, 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of lockcheck")
    parser.add_argument("sources", type=Path, help="a folder of Java sources; it is only read")
    parser.add_argument("--commits", type=int, default=40, help="commits of each kind (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="chooses the files to edit (default: %(default)s)")
    arguments = parser.parse_args()
    if arguments.commits < 1:
        parser.error("--commits must be at least 1")
    # Unwind on these as on Ctrl-C, so that the daemon is stopped and the copy removed.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        bench(arguments.binary.resolve(), arguments.sources.resolve(), arguments.commits, arguments.seed)
    except (BenchError, OSError) as error:
        sys.exit(f"bench: {error}")
    except KeyboardInterrupt:
        sys.exit("bench: interrupted")


if __name__ == "__main__":
    main()
