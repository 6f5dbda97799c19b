"""Measures recall: how many of the real fixes in fixes.tsv remove a finding that lockcheck had made."""

from __future__ import annotations

import argparse
import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from history import Clone, Finding, HistoryError, project_and_path, run_command, scratch_clone

LIST = Path(__file__).with_name("fixes.tsv")


class Outcome(Enum):
    FOUND = "found"
    REMAINS = "remains"
    MISSED = "missed"


@dataclass(frozen=True)
class Fix:
    project: str
    commit: str
    folder: str
    fields: list[str]


def read_fixes() -> list[Fix]:
    fixes = []
    for number, line in enumerate(LIST.read_text(encoding="utf-8").splitlines(), 1):
        if not line or line.startswith("#"):
            continue
        columns = line.split("\t")
        if len(columns) != 5 or not re.fullmatch(r"\w+\.\w+( \w+\.\w+)*", columns[3]):
            raise HistoryError(f"{LIST.name}:{number}: expected project, commit, folder, Class.field..., description")
        fixes.append(Fix(columns[0], columns[1], columns[2], columns[3].split()))
    return fixes


def is_about(finding: Finding, field: str) -> bool:
    if finding.rule in ("race", "guard-violation"):
        return f".{finding.symbol}".endswith(f".{field}")
    owner, name = field.split(".")
    return (
        finding.rule in ("check-then-act", "atomicity")
        and f".{owner}." in f".{finding.symbol}"
        and re.search(rf"[`.]{name}`", finding.message) is not None
    )


def check_out(clone: Clone, revision: str, folder: str) -> None:
    clone.git("sparse-checkout", "set", "--no-cone", f"/{folder}/")
    clone.git("checkout", "--quiet", "--force", "--detach", revision)
    if not (clone.root / folder).is_dir():
        raise HistoryError(f"{revision} has no folder {folder}")


def require_fields(clone: Clone, fix: Fix) -> None:
    """Refuses a misspelt field, which would pass for a miss."""
    symbols = [field.symbol for field in clone.fields("--no-cache", "--root", fix.folder)]
    for field in fix.fields:
        if not any(f".{symbol}".endswith(f".{field}") for symbol in symbols):
            raise HistoryError(f"the parent of {fix.commit} has no field {field}")


def reported(clone: Clone, fix: Fix) -> list[Finding]:
    findings = clone.check("--all", "--no-cache", "--root", fix.folder).findings
    return [finding for finding in findings if any(is_about(finding, field) for field in fix.fields)]


def judge(clone: Clone, fix: Fix) -> Outcome:
    check_out(clone, f"{fix.commit}^", fix.folder)
    require_fields(clone, fix)
    before = reported(clone, fix)
    check_out(clone, fix.commit, fix.folder)
    after = reported(clone, fix)
    named = [field for field in fix.fields if any(is_about(finding, field) for finding in before)]
    cleared = [field for field in named if not any(is_about(finding, field) for finding in after)]
    outcome = Outcome.FOUND if cleared else Outcome.REMAINS if named else Outcome.MISSED
    fields = " ".join(cleared or named or fix.fields)
    counts = f"{len(before):>7}{len(after):>6}"
    print(f"{fix.project:<9}{fix.commit[:10]}  {outcome.value:<8}{counts}  {fields}", flush=True)
    return outcome


def summary(outcomes: Counter[Outcome]) -> str:
    return (
        f"{outcomes[Outcome.FOUND]} of {sum(outcomes.values())} found; "
        f"{outcomes[Outcome.REMAINS]} more reported both before and after; {outcomes[Outcome.MISSED]} missed"
    )


def measure(binary: Path, repositories: dict[str, Path]) -> None:
    fixes = read_fixes()
    known = sorted({fix.project for fix in fixes})
    for project in repositories:
        if project not in known:
            raise HistoryError(f"{LIST.name} has no project {project}, only {', '.join(known)}")
    print(f"{'project':<9}{'commit':<12}{'outcome':<8}{'before':>7}{'after':>6}  fields")
    outcomes: dict[str, Counter[Outcome]] = {}
    for project, repository in repositories.items():
        with scratch_clone(repository, binary) as clone:
            outcomes[project] = Counter(judge(clone, fix) for fix in fixes if fix.project == project)
    print()
    for project, counts in outcomes.items():
        print(f"{project:<9}{summary(counts)}")
    print(f"{'all':<9}{summary(sum(outcomes.values(), Counter()))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of lockcheck")
    parser.add_argument(
        "projects",
        type=project_and_path,
        nargs="+",
        metavar="PROJECT=PATH",
        help="a project of fixes.tsv and its git repository, which is only read",
    )
    arguments = parser.parse_args()
    run_command("fixes", lambda: measure(arguments.binary, dict(arguments.projects)))


if __name__ == "__main__":
    main()
