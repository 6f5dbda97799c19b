"""Java classes of any size, each large in one way, with the result that a check must give."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Program:
    """A class with one member a line. Its fields are guarded by `this`, unless it has a race."""

    members: list[str]
    fields: int
    race_line: int | None = None

    def text(self) -> str:
        return "\n".join(["public class Generated {", *self.members, "}\n"])


def many_fields(size: int) -> Program:
    members = [f"private int f{n}; public synchronized int next{n}() {{ return ++f{n}; }}" for n in range(size)]
    return Program(members, fields=size)


def call_chain(size: int) -> Program:
    members = ["private int count;", "public synchronized void enter() { step1(); }"]
    members += [f"private void step{n}() {{ step{n + 1}(); }}" for n in range(1, size)]
    return Program([*members, f"private void step{size}() {{ count++; }}"], fields=1)


def guarded_accesses(size: int) -> Program:
    setters = [f"public synchronized void set{n}() {{ count = {n}; }}" for n in range(size - 1)]
    return Program(["private int count;", "public synchronized int get() { return count; }", *setters], fields=1)


def one_unguarded_access(size: int) -> Program:
    members = [*guarded_accesses(size - 1).members, "public void reset() { count = 0; }"]
    return Program(members, fields=1, race_line=len(members) + 1)


EMPTY = Program([], fields=0)
SHAPES: list[tuple[str, int, Callable[[int], Program]]] = [
    ("guarded fields in a class", 200, many_fields),
    ("depth of private calls", 100, call_chain),
    ("accesses, all guarded", 1000, guarded_accesses),
    ("accesses, one unguarded", 1000, one_unguarded_access),
    ("the same, larger", 10_000, one_unguarded_access),
]
