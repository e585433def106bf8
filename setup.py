"""Builds the Python package's extension with CMake. $CMAKE_ARGS adds to its options."""
import os
import re
import shlex
import subprocess
import sys
from importlib import import_module, util
from pathlib import Path

from setuptools import Extension, setup  # type: ignore
from setuptools.command.build_ext import build_ext  # type: ignore

ROOT = Path(__file__).resolve().parent
# Beside `build`, so that both see the sources by the same relative paths and share ccache's entries.
BUILD = "build-python"


class BuildWithCMake(build_ext):  # type: ignore
    def build_extension(self, extension: Extension) -> None:
        options = ["-DBUILD_TESTING=OFF", "-DMATCHSTREAM_PYTHON=ON", f"-DPython3_EXECUTABLE={sys.executable}"]
        if util.find_spec("pybind11"):
            options.append(f"-DPYBIND11_HEADERS={import_module('pybind11').get_include()}")
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        (ROOT / BUILD / "CMakeCache.txt").unlink(missing_ok=True)  # It may name another Python.
        subprocess.run(["cmake", "-S", ROOT, "-B", ROOT / BUILD, *options], check=True)
        subprocess.run(["cmake", "--build", ROOT / BUILD, "--target", "matchstream_python", "-j", jobs], check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(ROOT / BUILD / "tools/python/_core.so"), str(module))


setup(
    version=re.findall(r"project\(matchstream VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("matchstream._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": BUILD}},
)
