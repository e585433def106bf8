"""Loads the HTML report in headless Chromium."""
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

COMMAND = Path(os.environ["BINARY_DIR"]) / "matchstream"
HOSTILE_NAME = "<img src=x onerror=alert(1)>'\"&amp;<script>fail()\udcff.mes"
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)

pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium on the PATH")


class Page(HTMLParser):
    """What the browser made of a file, and what it wrote to its console."""

    def __init__(self, file):
        super().__init__()
        self.tags, self.figures, self.text = set(), {}, ""
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", f"--user-data-dir={file}.profile",
                 "--enable-logging=stderr", "--dump-dom"] + ["--no-sandbox"] * (os.geteuid() == 0)
        run = subprocess.run([BROWSER, *flags, file.as_uri()], capture_output=True, text=True, check=True)
        self.console = [line for line in run.stderr.splitlines() if "CONSOLE" in line]
        self.feed(run.stdout)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        attributes = dict(attributes)
        assert not re.search("nan|inf", " ".join(attributes.get(name, "") for name in ("d", "points", "x", "width")))
        if tag == "figure":
            self.figures[attributes["id"]] = []
        elif self.figures and attributes.get("class"):
            list(self.figures.values())[-1].append(attributes["class"].split()[0])

    def handle_data(self, data):
        self.text += data


def test_report_has_its_charts_and_keeps_names_as_text(tmp_path):
    subprocess.run([COMMAND, "generate", "grid", "--vertices", "900", "--weights", "uniform", "-o", HOSTILE_NAME],
                   cwd=tmp_path, check=True)
    subprocess.run([COMMAND, "compare", HOSTILE_NAME, "-a", "greedy,certified,certified-weighted,good-edges",
                    "--epsilon", "0.1,0.3", "--html", "report.html"], cwd=tmp_path, check=True)
    (tmp_path / "report.html").read_text(encoding="utf-8", errors="strict")
    page = Page(tmp_path / "report.html")

    assert page.console == []
    assert not page.tags & {"script", "img", "link", "iframe"}
    assert list(page.figures) == ["size", "weight", "epsilon", "memory", "estimates", "size-by-memory",
                                  "weight-by-memory"]
    assert all(marks.count("chart") == 1 for marks in page.figures.values())
    assert page.figures["memory"].count("bar") == 7
    assert page.figures["estimates"].count("bar") == 2
    assert "limit" in page.figures["size"] and "limit" in page.figures["estimates"]
    assert "Matchings of " + HOSTILE_NAME.replace("\udcff", "\ufffd") in page.text
    assert "matchstream compare --memory" in page.text and "table" in page.tags


def test_a_study_is_charted_across_its_graphs(tmp_path):
    for name in (HOSTILE_NAME, "other.mes"):
        subprocess.run([COMMAND, "generate", "uniform", "--vertices", "900", "-o", name], cwd=tmp_path, check=True)
    subprocess.run([COMMAND, "compare", "--each", HOSTILE_NAME, "other.mes", "-a", "greedy,edcs", "--order", "random",
                    "--seed", "1,2", "--memory", "32M,64M", "--html", "report.html"], cwd=tmp_path, check=True)
    page = Page(tmp_path / "report.html")

    assert page.console == [] and not page.tags & {"script", "img"}
    assert list(page.figures) == ["size-quality-by-graph", "size-passes-by-graph", "size-by-memory"]
    assert all(marks.count("marker") == 8 + 2 for marks in page.figures.values())


def test_a_script_error_would_be_seen(tmp_path):
    (tmp_path / "broken.html").write_text("<script>fail()</script>")
    assert Page(tmp_path / "broken.html").console
