"""Runs every sh and python block of the README and the docs: a page's blocks in order, in one new folder.

An output block holds lines that the block before it must print, in that order.
"""
import os
import re
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(os.environ["SOURCE_DIR"])
COMMAND = Path(os.environ["BINARY_DIR"]) / "matchstream"
BLOCK = re.compile(r"^```(sh|python|output)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [page for page in [*SOURCE.glob("*.md"), *sorted(SOURCE.glob("docs/*.md")), *SOURCE.glob("datasets/*.md")]
         if BLOCK.search(page.read_text())]


def test_the_pages_are_found():
    assert {"commands.md", "python.md"} <= {page.name for page in PAGES}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(SOURCE)))
def test_examples_run(page, tmp_path, monkeypatch, capfd):
    (tmp_path / "datasets").symlink_to(SOURCE / "datasets")
    (tmp_path / "build").symlink_to(COMMAND.parent)
    # The real scripts would build and test the project again, from inside this test.
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools/run").symlink_to(COMMAND)
    (tmp_path / "tools/test").symlink_to("/bin/true")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(COMMAND.parent), prepend=os.pathsep)

    variables = {}
    for language, code in BLOCK.findall(page.read_text()):
        printed = capfd.readouterr().out
        if language == "output":
            lines = iter(printed.splitlines())
            assert all(shown in lines for shown in code.splitlines()), f"the page shows\n{code}and not\n{printed}"
        elif language == "sh":
            subprocess.run(["bash", "-eu", "-c", code], stdin=subprocess.DEVNULL, stderr=subprocess.STDOUT, check=True)
        else:
            exec(code, variables)
