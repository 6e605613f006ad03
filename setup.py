"""Lets setuptools build the module and the program with CMake. pyproject.toml has the rest.

LAGCONT_BUILD names a build folder to use, with the objects that it has. CMAKE_ARGS goes to CMake.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Command, Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = ROOT / os.environ.get("LAGCONT_BUILD", "build-wheel")


def build(target: str) -> None:
    fresh = [] if (BUILD / "CMakeCache.txt").exists() else ["-DLAGCONT_TESTS=OFF"]
    subprocess.run(["cmake", "-S", str(ROOT), "-B", str(BUILD), "--log-level=WARNING", "-DLAGCONT_BINDINGS=ON", *fresh,
                    f"-DPython_EXECUTABLE={sys.executable}", *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
                   check=True)
    subprocess.run(["cmake", "--build", str(BUILD), "--target", target, "--parallel", str(os.cpu_count())], check=True)


def copy(source: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, folder)


class BuildModule(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build("lagcont_bindings")
        module = Path(self.get_ext_fullpath(extension.name))
        copy(BUILD / "python/lagcont" / module.name, module.parent)


class BuildProgram(Command):  # type: ignore[misc]
    """The command is the program itself, which starts in a small share of the time that Python takes."""

    def initialize_options(self) -> None:
        self.build_dir = ""

    def finalize_options(self) -> None:
        self.build_dir = self.get_finalized_command("build").build_scripts

    def get_source_files(self) -> list[str]:
        return []

    def run(self) -> None:
        build("lagcont_program")
        copy(BUILD / "lagcont", Path(self.build_dir))


setup(version=re.findall(r"project\(lagcont VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("lagcont._core", [])], scripts=["lagcont"],
      cmdclass={"build_ext": BuildModule, "build_scripts": BuildProgram},
      options={"build": {"build_base": "build-setuptools"}})
