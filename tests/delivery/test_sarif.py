"""The binary's SARIF, against the OASIS schema for 2.1.0."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import java
from commands import CHECKOUT, TOOLS, run
from jsonschema import Draft7Validator
from project import Project


def valid_run(binary: Path, root: Path, report: Path, *flags: str) -> Any:
    checked = run(root, binary, "check", "--root=.", "--no-cache", "--format=sarif", f"--output={report}", *flags)
    assert checked.status in (0, 1), checked.output
    log = json.loads(report.read_text("utf-8"))
    schema = json.loads((TOOLS / "schema/sarif-schema-2.1.0.json").read_text("utf-8"))
    formats = Draft7Validator.FORMAT_CHECKER
    assert "uri-reference" in formats.checkers, "without its extras, jsonschema accepts any URI"
    Draft7Validator(schema, format_checker=formats).validate(log)
    [only] = log["runs"]
    return only


def test_no_findings(binary: Path, project: Project, tmp_path: Path) -> None:
    project.write(java.COUNTER, java.CLEAN)
    assert valid_run(binary, project.root, tmp_path / "report")["results"] == []


def test_a_race_in_a_path_that_a_uri_must_escape(binary: Path, project: Project, tmp_path: Path) -> None:
    project.write("é #1/Counter.java", java.RACY)
    [result] = valid_run(binary, project.root, tmp_path / "report")["results"]
    place = result["locations"][0]["physicalLocation"]
    assert (result["ruleId"], result["level"], place["region"]["startLine"]) == ("race", "error", 11)
    assert place["artifactLocation"]["uri"] == "%C3%A9%20%231/Counter.java"
    assert result["relatedLocations"]
    assert result.get("partialFingerprints") or result.get("fingerprints")


def test_the_many_rules_that_the_cases_break(binary: Path, tmp_path: Path) -> None:
    report = valid_run(binary, CHECKOUT / "tests/cases/declared", tmp_path / "report", "--strict")
    broken = {result["ruleId"] for result in report["results"]}
    assert len(broken) >= 5
    assert broken <= {rule["id"] for rule in report["tool"]["driver"]["rules"]}
