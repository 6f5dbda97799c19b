"""Runs the tools that lockcheck is compared with: javac, Error Prone and SpotBugs."""

from __future__ import annotations

import os
import re
import shutil
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from edits import code_of
from machine import Run, measure
from repository import BenchError

POM = Path(__file__).resolve().with_name("pom.xml")
JARS = POM.parents[2] / "target" / "bench"
ERROR_PRONE, SPOTBUGS = "error_prone_core", "spotbugs"
CATEGORY = "MT_CORRECTNESS"
HEAP = "-XX:MaxRAMPercentage=50"
JAVAC_INTERNALS = "api", "code", "comp", "file", "main", "model", "parser", "processing", "tree", "util"
GUARD_WARNING = re.compile(r"^(.+\.java):(\d+): warning: \[GuardedBy\] (.*)", re.MULTILINE)


@dataclass(frozen=True, order=True)
class Finding:
    """Any tool's finding. `symbol` is a qualified name with dots, or empty if the tool gives none."""

    rule: str
    path: str
    line: int
    symbol: str
    message: str
    by_default: bool = True


def run_tool(command: Sequence[str], folder: Path, what: str) -> Run:
    if not shutil.which(command[0]):
        raise BenchError(f"{what} needs the program `{command[0]}`, which was not found")
    run = measure(command, folder, os.environ)
    if run.status != 0:
        raise BenchError(f"{what} exited with {run.status}\n{run.stdout[:2000]}{run.stderr[:2000]}")
    return run


def main_jar(tool: str) -> Path:
    """Fetches a tool the first time, and again when the pom changes. Its libraries lie beside it."""
    folder = JARS / tool
    stamp = folder / POM.name
    if not stamp.exists() or stamp.read_bytes() != POM.read_bytes():
        shutil.rmtree(folder, ignore_errors=True)
        command = ["mvn", "--batch-mode", "--quiet", f"-P{tool}", f"-Djars={folder}", "initialize"]
        run_tool(command, POM.parent, f"fetching {tool}")
        shutil.copyfile(POM, stamp)
    return next(folder.glob(f"{tool}-[0-9]*.jar"))


def jars_of(tool: str) -> str:
    return os.pathsep.join(str(jar) for jar in sorted(main_jar(tool).parent.glob("*.jar")))


def versions() -> str:
    error_prone, spotbugs = (main_jar(tool).stem.split("-", 1)[1] for tool in (ERROR_PRONE, SPOTBUGS))
    javac = run_tool(["javac", "-version"], POM.parent, "compiling").stdout.strip()
    return f"Error Prone {error_prone}, SpotBugs {spotbugs}, {javac}"


def other_detectors() -> list[str]:
    """SpotBugs' detectors that report only other categories. Filtering their findings would save no time."""
    with zipfile.ZipFile(main_jar(SPOTBUGS)) as jar:
        plugin = ElementTree.fromstring(jar.read("findbugs.xml"))
    wanted = {pattern.get("type") for pattern in plugin.findall("BugPattern") if pattern.get("category") == CATEGORY}
    return [
        detector.attrib["class"].rpartition(".")[2]
        for detector in plugin.findall("Detector")
        if (reports := re.findall(r"\w+", detector.get("reports", ""))) and wanted.isdisjoint(reports)
    ]


def class_path(text: str) -> list[Path]:
    """Makes the entries absolute, and expands `folder/*`, which only the Java launchers understand."""
    entries: list[Path] = []
    for entry in (Path(part).resolve() for part in text.split(os.pathsep) if part):
        found = sorted(entry.parent.glob("*.jar")) if entry.name == "*" else [entry]
        if not found or not found[0].exists():
            raise BenchError(f"the class path names {entry}, but nothing is there")
        entries += found
    return entries


class Build:
    """The sources under `root`, whose classes and reports go to `scratch`."""

    def __init__(self, root: Path, scratch: Path, libraries: list[Path]) -> None:
        self.root = root
        self.scratch = scratch
        self.classes = scratch / "classes"
        self.libraries = os.pathsep.join(str(entry) for entry in libraries)

    def javac(self, *flags: str) -> Run:
        shutil.rmtree(self.classes, ignore_errors=True)
        self.classes.mkdir()
        listing = self.scratch / "sources.txt"
        files = sorted(path.relative_to(self.root) for path in self.root.rglob("*.java"))
        listing.write_text("".join(f'"{path}"\n' for path in files))
        command = ["javac", f"-J{HEAP}", "-proc:none", "-encoding", "UTF-8", "-d", str(self.classes)]
        command += ["-classpath", self.libraries or str(self.classes), *self._module_flags(), *flags, f"@{listing}"]
        return run_tool(command, self.root, "javac (is --classpath complete?)")

    def error_prone(self) -> tuple[Run, list[Finding]]:
        """Compiles with the GuardedBy check alone, as a warning so that javac goes on to the end."""
        run = self.javac(
            *(f"-J--add-opens=jdk.compiler/com.sun.tools.javac.{name}=ALL-UNNAMED" for name in JAVAC_INTERNALS),
            *("-J-Duser.language=en", "-XDcompilePolicy=simple", "--should-stop=ifError=FLOW"),
            *("-Xmaxwarns", "1000000", "-processorpath", jars_of(ERROR_PRONE)),
            "-Xplugin:ErrorProne -XepDisableAllChecks -Xep:GuardedBy:WARN",
        )
        warnings = GUARD_WARNING.findall(run.stderr)
        return run, [Finding("GuardedBy", os.path.normpath(path), int(line), "", text) for path, line, text in warnings]

    def spotbugs(self) -> tuple[Run, list[Finding]]:
        """Analyses the last compilation. Findings of low confidence are kept, as not `by_default`."""
        report = self.scratch / "spotbugs.xml"
        command = ["java", HEAP, "-classpath", jars_of(SPOTBUGS), "edu.umd.cs.findbugs.FindBugs2", "-low"]
        command += ["-bugCategories", CATEGORY, "-omitVisitors", ",".join(other_detectors())]
        command += ["-auxclasspath", self.libraries] if self.libraries else []
        run = run_tool([*command, f"-xml:withMessages={report}", str(self.classes)], self.root, "SpotBugs")
        collection = ElementTree.parse(report)
        if errors := collection.findall("Errors/Error"):
            raise BenchError(f"SpotBugs had {len(errors)} errors, such as: {errors[0].findtext('ErrorMessage')}")
        return run, [spotbugs_finding(bug) for bug in collection.findall("BugInstance")]

    def _module_flags(self) -> list[str]:
        descriptors = sorted(self.root.rglob("module-info.java"))
        if len(descriptors) > 1:
            raise BenchError(f"the sources hold {len(descriptors)} modules; to compile them, name one module's folder")
        if descriptors and (name := re.search(rb"\bmodule\s+([\w.]+)", code_of(descriptors[0]))):
            return ["--patch-module", f"{name[1].decode()}={descriptors[0].parent}"]
        return []


def spotbugs_finding(bug: ElementTree.Element) -> Finding:
    places = bug.findall("SourceLine[@primary='true']") + bug.findall("SourceLine") + bug.findall("*/SourceLine")
    field = bug.find("Field")
    return Finding(
        bug.attrib["type"],
        places[0].get("sourcepath", ""),
        int(places[0].get("start", 0)),
        "" if field is None else f"{field.attrib['classname'].replace('$', '.')}.{field.attrib['name']}",
        bug.findtext("LongMessage", ""),
        by_default=int(bug.attrib["priority"]) <= 2,
    )
