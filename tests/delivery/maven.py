"""Maven builds."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from build_tool import BuildTool
from commands import ENVIRONMENT, REPOSITORY, VERSION, Result, run
from project import Project

# The comments mark where a test may add to it.
POM = """<project>
  <modelVersion>4.0.0</modelVersion>
  {head}
  <artifactId>{name}</artifactId>
  <properties>
    <maven.compiler.source>8</maven.compiler.source>
    <maven.compiler.target>8</maven.compiler.target>
    <!--properties-->
  </properties>
  <build><plugins><!--plugins--></plugins></build>
</project>
"""
COORDINATES = "<groupId>shop</groupId><version>1</version>"
PLUGIN = f"""<plugin>
  <groupId>dev.lockcheck</groupId>
  <artifactId>lockcheck-maven-plugin</artifactId>
  <version>{VERSION}</version>
  <inherited>{{inherited}}</inherited>
  <configuration><!--settings--></configuration>
  <executions><execution><goals><goal>check</goal></goals></execution></executions>
</plugin>"""
MORE_FOLDERS = """<plugin>
  <groupId>org.codehaus.mojo</groupId>
  <artifactId>build-helper-maven-plugin</artifactId>
  <version>3.6.0</version>
  <executions><execution>
    <goals><goal>add-source</goal></goals>
    <configuration><sources>{folders}</sources></configuration>
  </execution></executions>
</plugin>
<plugin>
  <artifactId>maven-compiler-plugin</artifactId>
  <version>3.14.0</version>
  <configuration><excludes>{excludes}</excludes></configuration>
</plugin>"""


def elements(name: str, values: Sequence[str]) -> str:
    return "".join(f"<{name}>{value}</{name}>" for value in values)


def insert(project: Project, pom: str, mark: str, text: str) -> None:
    comment = f"<!--{mark}-->"
    assert comment in project.read(pom)
    project.write(pom, project.read(pom).replace(comment, text + comment))


class Maven(BuildTool):
    output_folder = "target"
    build_file = "pom.xml"

    def __init__(self, program: str, repository_without_binary: Path) -> None:
        self.program = program
        self.repository_without_binary = repository_without_binary

    def run(self, folder: Path, *arguments: str, path: str | None = None) -> Result:
        repository = REPOSITORY if path is None else self.repository_without_binary
        common = ["--batch-mode", "--no-transfer-progress", "--fail-at-end", f"-Dmaven.repo.local={repository}"]
        offline = [] if path is None else ["--offline"]
        return run(folder, self.program, *common, *offline, *arguments, PATH=path or ENVIRONMENT["PATH"])

    def goal(self, folder: Path, name: str, *settings: str, path: str | None = None) -> Result:
        return self.run(folder, f"lockcheck:{name}", *(f"-Dlockcheck.{setting}" for setting in settings), path=path)

    def lay_out(self, project: Project, modules: Sequence[str] = (), *, root_only: bool = False) -> None:
        aggregate = f"<packaging>pom</packaging><modules>{elements('module', modules)}</modules>" if modules else ""
        project.write("pom.xml", POM.format(name="shop", head=COORDINATES + aggregate))
        insert(project, "pom.xml", "plugins", PLUGIN.format(inherited=str(not root_only).lower()))
        parent = f"<parent>{COORDINATES}<artifactId>shop</artifactId></parent>"
        for module in modules:
            project.write(f"{module}/pom.xml", POM.format(name=module, head=parent))

    def configure(self, project: Project, **settings: str | bool) -> None:
        for name, value in settings.items():
            text = str(value).lower() if isinstance(value, bool) else value
            insert(project, "pom.xml", "settings", elements(name, [text]))

    def set_encoding(self, project: Project, module: str, encoding: str) -> None:
        insert(project, f"{module}/pom.xml", "properties", elements("project.build.sourceEncoding", [encoding]))

    def add_folders(self, project: Project, folders: Sequence[str], excludes: Sequence[str]) -> None:
        plugins = MORE_FOLDERS.format(folders=elements("source", folders), excludes=elements("exclude", excludes))
        insert(project, "pom.xml", "plugins", plugins)
