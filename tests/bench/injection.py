"""Finds, from the text alone, fields that keep to a lock, and gives them an unlocked write."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from edits import code_of

ARGUMENTS = rb"\s*\((?:[^()]|\([^()]*\))*\)"
ANNOTATION = re.compile(rb"@(?!interface\b)[\w.]+(?:%s)?" % ARGUMENTS)
GUARDED_BY = re.compile(rb"@(?:[\w.]+\.)?GuardedBy%s" % ARGUMENTS)
CLASS = re.compile(rb"(?<![.\w])(class|enum|interface|record)\s+(\w+)")
# A final or volatile field does not match.
FIELD = re.compile(
    rb"\s*((?:(?:public|protected|private|static|transient)\s+)*)"
    rb"([\w.]+(?:\s*<[^=()]*>)?(?:\s*\[\])*)\s+(\w+)\s*(?:=.*)?",
    re.DOTALL,
)


@dataclass(frozen=True)
class Target:
    """A field that is neither final nor volatile. Its declaration ends at `offset`, on `line`."""

    path: str
    line: int
    offset: int
    symbol: str
    setter: bytes
    annotated: bool


@dataclass(frozen=True)
class Block:
    """An opening brace. `owner` names the member class that it opens; `safe` code is locked or constructs."""

    start: int
    owner: str | None
    has_variables: bool
    locked: bool
    safe: bool


def blank(text: bytes) -> bytes:
    return re.sub(rb"[^\r\n]", b" ", text)


def open_block(header: bytes, start: int, outer: Block) -> Block:
    if (declared := CLASS.search(header)) and outer.owner is not None:
        owner = f"{outer.owner}.{declared[2].decode()}".lstrip(".")
        return Block(start, owner, declared[1] in (b"class", b"enum"), locked=False, safe=False)
    locked = bool(re.search(rb"\bsynchronized\b", header))
    class_name = (outer.owner or "").rpartition(".")[2].encode()
    constructs = bool(class_name and re.match(rb"\s*(?:(?:public|protected|private)\s+)?%s\s*\(" % class_name, header))
    return Block(start, None, False, locked, safe=locked or constructs)


def only_synchronized(name: bytes, code: bytes, declared: int, blocks: list[tuple[Block, int]]) -> bool:
    """Whether the file has the name in synchronized code, and otherwise only in constructors."""
    uses = [use.start() for use in re.finditer(rb"\b%s\b(?!\s*\()" % name, code) if use.start() != declared]
    around = [[block for block, end in blocks if block.safe and block.start <= use < end] for use in uses]
    return all(around) and any(block.locked for enclosing in around for block in enclosing)


def targets_in(root: Path, path: Path) -> Iterator[Target]:
    """The fields with @GuardedBy, and the private ones without it that only synchronized code touches."""
    annotated_code = code_of(path)
    code = ANNOTATION.sub(lambda found: blank(found[0]), annotated_code)
    package = re.search(rb"\bpackage\s+([\w.]+)", code)
    stack = [Block(0, package[1].decode() if package else "", False, locked=False, safe=False)]
    blocks, fields, start = [], [], 0
    for mark in re.finditer(rb"[{};]", code):
        if mark[0] == b"{":
            stack.append(open_block(code[start : mark.start()], start, stack[-1]))
        elif mark[0] == b"}" and len(stack) > 1:
            blocks.append((stack.pop(), mark.end()))
        elif stack[-1].has_variables and (field := FIELD.fullmatch(code, start, mark.start())):
            fields.append((stack[-1].owner, field))
        start = mark.end()
    for owner, field in fields:
        modifiers, kind, name = field.groups()
        annotated = bool(GUARDED_BY.search(annotated_code, field.start(), field.end()))
        if annotated or (b"private" in modifiers and only_synchronized(name, code, field.start(3), blocks)):
            static = b"static " if b"static" in modifiers else b""
            kind = b" ".join(kind.split())
            setter = b" public %svoid inject_%s(%s injected) { %s = injected; }" % (static, name, kind, name)
            # Blanking a comment has removed its line ends.
            line = path.read_bytes().count(b"\n", 0, field.end()) + 1
            symbol = f"{owner}.{name.decode()}"
            yield Target(path.relative_to(root).as_posix(), line, field.end() + 1, symbol, setter, annotated)


def inject(root: Path, targets: list[Target]) -> None:
    """Puts each setter on the line of its field, so that no line moves."""
    for target in sorted(targets, key=lambda target: -target.offset):
        text = (root / target.path).read_bytes()
        (root / target.path).write_bytes(text[: target.offset] + target.setter + text[target.offset :])


def strip_guards(path: Path) -> None:
    text = bytearray(path.read_bytes())
    for found in GUARDED_BY.finditer(code_of(path)):
        text[found.start() : found.end()] = blank(bytes(text[found.start() : found.end()]))
    path.write_bytes(text)
