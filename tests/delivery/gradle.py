"""Gradle builds: on an installed Gradle, and on the engine in Gradle 8's API jar."""

from __future__ import annotations

import subprocess
import zipfile
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from build_tool import BuildTool
from commands import ENVIRONMENT, REPOSITORY, SMALL_JVM, TOOLS, VERSION, Result, run
from project import Project

PLUGINS = f"plugins {{\n    id 'java'\n    id 'dev.lockcheck' version '{VERSION}'\n}}\n"


class Gradle(BuildTool):
    output_folder = "build"
    build_file = "build.gradle"

    def __init__(self, home: Path, repository_without_binary: Path) -> None:
        self.home = home
        self.repository_without_binary = repository_without_binary

    @abstractmethod
    def launch(self, folder: Path, arguments: list[str], path: str | None) -> Result: ...

    @abstractmethod
    def stop(self) -> None: ...

    def run(self, folder: Path, *arguments: str, path: str | None = None) -> Result:
        repository = REPOSITORY if path is None else self.repository_without_binary
        common = ["--gradle-user-home", str(self.home), f"-Dmaven.repo.local={repository}", "--offline", "--continue"]
        return self.launch(folder, [*common, *arguments], path)

    def goal(self, folder: Path, name: str, *settings: str, path: str | None = None) -> Result:
        return self.run(folder, f"lock{name.title()}", *(f"-Plockcheck.{setting}" for setting in settings), path=path)

    def lay_out(self, project: Project, modules: Sequence[str] = (), *, root_only: bool = False) -> None:
        includes = "".join(f"include '{module}'\n" for module in modules)
        plugin_source = "pluginManagement { repositories { mavenLocal() } }"
        project.write("settings.gradle", f"{plugin_source}\nrootProject.name = 'shop'\n{includes}")
        project.write("build.gradle", PLUGINS.replace("    id 'java'\n", "") if modules else PLUGINS)
        for module in modules:
            own = "" if root_only else "apply plugin: 'dev.lockcheck'\n"
            project.write(f"{module}/build.gradle", f"apply plugin: 'java'\n{own}")

    def configure(self, project: Project, **settings: str | bool) -> None:
        for name, value in settings.items():
            literal = str(value).lower() if isinstance(value, bool) else repr(value)
            project.append("build.gradle", f"lockcheck {{ {name} = {literal} }}")

    def set_encoding(self, project: Project, module: str, encoding: str) -> None:
        project.append(f"{module}/build.gradle", f"compileJava.options.encoding = '{encoding}'")

    def add_folders(self, project: Project, folders: Sequence[str], excludes: Sequence[str]) -> None:
        project.append("build.gradle", f"sourceSets.main.java {{ srcDirs({list(folders)}); exclude({list(excludes)}) }}")


class InstalledGradle(Gradle):
    def __init__(self, program: str, home: Path, repository_without_binary: Path) -> None:
        super().__init__(home, repository_without_binary)
        self.program = program
        (home / "gradle.properties").write_text(f"org.gradle.jvmargs={' '.join(SMALL_JVM)}\n")

    def launch(self, folder: Path, arguments: list[str], path: str | None) -> Result:
        command = [self.program, "--console=plain", *arguments]
        options = " ".join(SMALL_JVM[1:])
        if path is None:
            return run(folder, *command, GRADLE_OPTS=options)
        # An old Gradle on a new JDK cannot change its daemon's environment.
        return run(folder, *command, "--no-daemon", GRADLE_OPTS=options, PATH=path)

    def stop(self) -> None:
        run(self.home, self.program, "--gradle-user-home", self.home, "--stop")


class Gradle8(Gradle):
    """Every build uses the configuration cache, and fails on any problem with it or any deprecation."""

    def __init__(self, home: Path, repository_without_binary: Path) -> None:
        super().__init__(home, repository_without_binary)
        self.classpath = f"{home}/lib:{home}/lib/*:{TOOLS}/gradle8/*"
        write_module_jars(home / "lib")
        source = Path(__file__).parent / "tools/Gradle8.java"
        run(home, "javac", "-Xlint:all", "-Werror", "-proc:none", "-cp", self.classpath, "-d", "lib", source).passes()
        self.engine = self.start(ENVIRONMENT["PATH"])

    def start(self, path: str) -> subprocess.Popen[str]:
        opens = [f"--add-opens=java.base/java.{name}=ALL-UNNAMED" for name in ("lang", "lang.invoke", "util", "net")]
        return subprocess.Popen(
            ["java", *SMALL_JVM, *opens, "-cp", self.classpath, "Gradle8", self.home],
            env={**ENVIRONMENT, "PATH": path},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )

    @contextmanager
    def engine_for(self, path: str | None) -> Iterator[subprocess.Popen[str]]:
        if path is None:
            yield self.engine
        else:
            with self.start(path) as engine:
                yield engine

    def launch(self, folder: Path, arguments: list[str], path: str | None) -> Result:
        with self.engine_for(path) as engine:
            assert engine.stdin and engine.stdout
            flags = ["--configuration-cache", "--warning-mode=fail", "--no-watch-fs"]
            print(folder, *flags, *arguments, sep="\t", file=engine.stdin, flush=True)
            output = ""
            for line in engine.stdout:
                if line.startswith("\0"):
                    assert "onfiguration cache problems" not in output and "been deprecated" not in output, output
                    return Result(int(line[1:]), output)
                output += line
        raise AssertionError(f"Gradle's engine has died:\n{output}")

    def stop(self) -> None:
        self.engine.communicate()


def write_module_jars(folder: Path) -> None:
    """The engine looks for a jar for each of its modules. Their classes are all in the API jar."""
    suffix = "-classpath.properties"
    with zipfile.ZipFile(next(TOOLS.glob("gradle8/gradle-api-*.jar"))) as api:
        modules = [name.removesuffix(suffix) for name in api.namelist() if name.endswith(suffix)]
    folder.mkdir()
    for module in [*modules, "javax.inject"]:
        with zipfile.ZipFile(folder / f"{module}-0.jar", "w") as jar:
            jar.writestr(module + suffix, "projects=\nruntime=\n")
