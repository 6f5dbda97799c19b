"""Measures precision and soundness: draws a seeded sample of findings and safe verdicts, and counts its labels."""

from __future__ import annotations

import argparse
import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from history import HistoryError, Project, project_and_path, run_command

LABELS = Path(__file__).with_name("labels.tsv")
FINDING_LABELS = "real", "deliberate", "false"
VERDICT_LABELS = "right", "wrong"
SAFE_VERDICTS = "guarded", "thread-local", "read-shared"
ERRORS, WARNINGS, VERDICTS = 40, 20, 20


@dataclass(frozen=True)
class Item:
    """A finding or a verdict. `key` is its first four columns in the file of labels."""

    key: tuple[str, str, str, str]
    claim: str


@dataclass(frozen=True, order=True)
class Group:
    """What one sample is drawn from."""

    title: str
    size: int
    labels: tuple[str, ...]


def items_of(name: str, project: Project) -> Iterator[tuple[Group, Item]]:
    flags = "--no-daemon", "--no-cache", "--root", "."
    for finding in project.check("--all", *flags).findings:
        title, size = (f"errors, {name}", ERRORS) if finding.severity == "error" else (finding.rule, WARNINGS)
        key = name, finding.rule, f"{finding.path}:{finding.line}", finding.symbol
        yield Group(title, size, FINDING_LABELS), Item(key, finding.message)
    for field in project.fields(*flags):
        if field.verdict in SAFE_VERDICTS and not field.declared:
            key = name, field.verdict, f"{field.path}:{field.line}", field.symbol
            yield Group(f"verdict {field.verdict}", VERDICTS, VERDICT_LABELS), Item(key, field.guard or "")


def draw(items: list[Item], size: int, seed: int) -> list[Item]:
    """Takes the lowest hashes, so that a finding which comes or goes changes at most one of the sample."""
    return sorted(items, key=lambda item: hashlib.sha256(repr((seed, item.key)).encode()).digest())[:size]


def read_labels(path: Path) -> dict[tuple[str, ...], str]:
    labels = {}
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if not line or line.startswith("#"):
            continue
        columns = line.split("\t")
        if len(columns) != 6 or columns[4] not in (VERDICT_LABELS if columns[1] in SAFE_VERDICTS else FINDING_LABELS):
            raise HistoryError(f"{path.name}:{number}: expected project, rule or verdict, place, symbol, label, reason")
        labels[tuple(columns[:4])] = columns[4]
    return labels


def measure(binary: Path, roots: dict[str, Path], seed: int, labels_file: Path) -> None:
    labels = read_labels(labels_file)
    groups: defaultdict[Group, list[Item]] = defaultdict(list)
    for name, root in roots.items():
        for group, item in items_of(name, Project(root, binary)):
            groups[group].append(item)
    unlabelled: list[Item] = []
    for group, items in sorted(groups.items()):
        sample = draw(items, group.size, seed)
        counts = Counter(labels.get(item.key) for item in sample)
        unlabelled += [item for item in sample if item.key not in labels]
        figures = ", ".join(f"{counts[label]} {label}" for label in group.labels)
        print(f"{group.title:<24}{len(sample):>3} of {len(items):>5,}: {figures}")
    for item in unlabelled:
        print(*item.key, item.claim, sep="\t")
    if unlabelled:
        raise HistoryError(f"the {len(unlabelled)} items above have no label in {labels_file.name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of lockcheck")
    parser.add_argument(
        "projects", type=project_and_path, nargs="+", metavar="PROJECT=PATH", help="a name and a folder to check"
    )
    parser.add_argument("--seed", type=int, default=2, help="chooses the sample (default: %(default)s)")
    parser.add_argument("--labels", type=Path, default=LABELS, help=f"the judgements (default: {LABELS.name})")
    arguments = parser.parse_args()
    run_command("sample", lambda: measure(arguments.binary, dict(arguments.projects), arguments.seed, arguments.labels))


if __name__ == "__main__":
    main()
