"""Compares lockcheck with Error Prone and SpotBugs: their findings in SOURCES, and the injected races they catch."""

from __future__ import annotations

import argparse
import json
import random
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import checkers
from checkers import Build, Finding
from injection import Target, inject, strip_guards, targets_in
from repository import BenchError, Repository
from script import run_script

Findings = dict[str, list[Finding]]


@dataclass(frozen=True)
class Subject:
    binary: Path
    sources: Path
    libraries: list[Path]

    def findings(self, targets: list[Target], stripped: bool = False) -> Findings:
        """What each tool reports on a copy in which the targets have an unlocked write."""
        with tempfile.TemporaryDirectory(prefix="lockcheck-") as scratch:
            repository = Repository(Path(scratch), self.sources, self.binary)
            inject(repository.root, targets)
            if stripped:
                for path in repository.files:
                    strip_guards(path)
            build = Build(repository.root, Path(scratch), self.libraries)
            _, error_prone = build.error_prone()
            _, spotbugs = build.spotbugs()
            return {
                "lockcheck": lockcheck_findings(repository),
                "Error Prone": error_prone,
                "SpotBugs": [finding for finding in spotbugs if finding.by_default],
                "SpotBugs -low": spotbugs,
            }


def lockcheck_findings(repository: Repository) -> list[Finding]:
    run = repository.lockcheck("check", "--all", "--no-cache", "--source", ".", "--format", "json", statuses=(0, 1))
    return [
        Finding(found["rule"], found["path"], found["line"], found["symbol"], found["message"])
        for found in json.loads(run.stdout)["findings"]
    ]


def list_findings(findings: Findings) -> None:
    for tool, found in findings.items():
        print(f"\n{tool}, on the unchanged sources: {len(found)}")
        for rule, count in sorted(Counter(finding.rule for finding in found).items()):
            print(f"  {rule}: {count}")
            for finding in sorted(finding for finding in found if finding.rule == rule):
                print(f"    {finding.path}:{finding.line}: {finding.message}", flush=True)


def rules_about(target: Target, findings: list[Finding]) -> set[str]:
    """A finding is about the field that it names, or if it names none, the one on its line."""
    return {
        finding.rule
        for finding in findings
        if finding.symbol == target.symbol
        or (not finding.symbol and (finding.path, finding.line) == (target.path, target.line))
    }


def compare(title: str, targets: list[Target], before: Findings, after: Findings) -> None:
    print(f"\n{title}: {len(targets)} fields")
    for tool in before:
        outcomes: dict[str, list[Target]] = {"newly reported": [], "reported already": [], "missed": []}
        rules: Counter[str] = Counter()
        for target in targets:
            old, now = rules_about(target, before[tool]), rules_about(target, after[tool])
            rules.update(now - old)
            outcomes["newly reported" if now - old else "reported already" if now else "missed"].append(target)
        counts = ", ".join(f"{len(fields)} {outcome}" for outcome, fields in outcomes.items())
        print(f"  {tool:<15}{counts}", *(f"[{rule}: {count}]" for rule, count in sorted(rules.items())), flush=True)
        # A tool that caught nothing needs no list.
        if outcomes["newly reported"]:
            for outcome in ("reported already", "missed"):
                for target in outcomes[outcome]:
                    print(f"    {outcome}: {target.symbol}", flush=True)


def peers(subject: Subject, limit: int, seed: int) -> None:
    files = sorted(path for path in subject.sources.rglob("*.java") if path.is_file())
    if not files:
        raise BenchError(f"no Java source under {subject.sources}")
    print(f"{subject.sources.name}: {len(files):,} files; seed {seed}; {checkers.versions()}", flush=True)
    unchanged = subject.findings([])
    list_findings(unchanged)

    candidates = [target for path in files for target in targets_in(subject.sources, path)]
    groups = ([target for target in candidates if target.annotated == wanted] for wanted in (True, False))
    annotated, plain = (random.Random(seed).sample(group, min(limit, len(group))) for group in groups)
    print(f"\nAn unlocked write is added to {len(annotated)} fields with @GuardedBy and {len(plain)} without.")
    injected = subject.findings(annotated + plain) if annotated or plain else unchanged
    if plain:
        compare("unannotated, used only in synchronized code", plain, unchanged, injected)
    if annotated:
        compare("@GuardedBy kept", annotated, unchanged, injected)
        stripped = subject.findings([], stripped=True)
        compare("@GuardedBy stripped", annotated, stripped, subject.findings(annotated, stripped=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a build of lockcheck")
    parser.add_argument("sources", type=Path, help="a source root that javac can compile; it is only read")
    parser.add_argument("--classpath", default="", help="the libraries that the sources need")
    parser.add_argument("--fields", type=int, default=40, help="the most fields in a group (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="chooses the fields (default: %(default)s)")
    arguments = parser.parse_args()
    if arguments.fields < 0:
        parser.error("--fields must not be negative")
    with run_script("peers"):
        libraries = checkers.class_path(arguments.classpath)
        subject = Subject(arguments.binary.resolve(strict=True), arguments.sources.resolve(), libraries)
        peers(subject, arguments.fields, arguments.seed)


if __name__ == "__main__":
    main()
