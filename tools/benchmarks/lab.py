"""Runs and times commands, and keeps the generated graphs that they read."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Command = Sequence[object]

TOOLS = Path(__file__).resolve().parents[1]
LOCAL_MPIRUN = TOOLS / "mpi/run-locally"

# A command runs at least MIN_RUNS times and for ENOUGH_SECONDS, unless one run takes LONG_SECONDS.
MIN_RUNS = 3
MAX_RUNS = 31
ENOUGH_SECONDS = 2
LONG_SECONDS = 20


class Failure(Exception):
    """A measurement that could not be made, or whose answers disagree."""


@dataclass(frozen=True)
class Measured:
    """The median time and the peak memory of a command, and the JSON object that each run printed."""

    seconds: float
    rss_bytes: int
    reports: list[dict[str, Any]]

    def __getitem__(self, key: str) -> float:
        """The median of a reported number."""
        return float(statistics.median(report[key] for report in self.reports))


def evict(path: Path) -> None:
    """Drops a file from the page cache."""
    with path.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


class Lab:
    """The programs of one build, and a folder to work in."""

    def __init__(self, build: Path, folder: Path, quick: bool) -> None:
        self.matchstream = build / "matchstream"
        self.baseline = build / "tools/benchmarks/bench_baseline"
        self.folder = folder
        self.quick = quick
        self._environment = {**os.environ, "LC_ALL": "C", "TMPDIR": str(folder), "PYTHONPATH": str(folder)}
        self._measured: dict[tuple[str, ...], Measured] = {}

    def size(self, full: int) -> int:
        """A count of vertices or edges, made smaller for a quick run."""
        return full // 64 if self.quick else full

    def run(self, command: Command, source: Command | None = None) -> tuple[float, str]:
        """Runs a command, reading a pipe from `source` if there is one. Returns its seconds and its output."""
        words = [str(word) for word in command]
        start = time.perf_counter()
        feeder = subprocess.Popen([str(word) for word in source], stdout=subprocess.PIPE) if source else None
        try:
            done = subprocess.run(words, stdin=feeder.stdout if feeder else subprocess.DEVNULL, capture_output=True,
                                  text=True, env=self._environment, check=False)
        finally:
            if feeder:
                feeder.kill()
                feeder.wait()
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            raise Failure(f"{' '.join(words)}: {done.stderr.strip()}")
        return seconds, done.stdout

    def measure(self, *command: object, source: Command | None = None, cold: Path | None = None) -> Measured:
        """Times a command once per benchmark run. `cold` is evicted from the cache each time."""
        key = tuple(str(word) for word in (*command, source, cold))
        if key not in self._measured:
            self._measured[key] = self._repeat(command, source, cold)
        return self._measured[key]

    def _repeat(self, command: Command, source: Command | None, cold: Path | None) -> Measured:
        # Only the first run pays for GNU time. A child of Python's own would inherit Python's peak memory.
        rss_file = self.folder / "rss"
        prefix: Command = ["/usr/bin/time", "-f", "%M", "-o", rss_file]
        times: list[float] = []
        reports = []
        while not self._enough(times):
            if cold:
                evict(cold)
            seconds, output = self.run(command if times else [*prefix, *command], source)
            times.append(seconds)
            reports.append(json.loads(output) if output.startswith("{") else {})
        return Measured(statistics.median(times), int(rss_file.read_text()) * 1024, reports)

    def _enough(self, times: list[float]) -> bool:
        if not times or times[0] >= LONG_SECONDS:
            return bool(times)
        return len(times) >= MIN_RUNS and (self.quick or sum(times) >= ENOUGH_SECONDS or len(times) >= MAX_RUNS)

    def ours(self, *words: object, source: Command | None = None, cold: Path | None = None) -> Measured:
        """Measures a matchstream command."""
        return self.measure(self.matchstream, *words, "--json", source=source, cold=cold)

    def once(self, *words: object) -> dict[str, Any]:
        """The report of one run of a matchstream command."""
        return dict(json.loads(self.run([self.matchstream, *words, "--json"])[1]))

    def on_ranks(self, ranks: int, *words: object) -> Measured:
        """Measures matchstream-mpi on this machine."""
        return self.measure(LOCAL_MPIRUN, ranks, self.matchstream.with_name("matchstream-mpi"), *words, "--json")

    def graph(self, family: str, vertices: int, per_vertex: int, weights: str = "none", order: str = "sorted") -> Path:
        """A generated stream."""
        path = self.folder / f"{family}-{vertices}-{per_vertex}-{weights}-{order}.mes"
        if not path.exists():
            self.run([self.matchstream, "generate", family, "--vertices", self.size(vertices), "--edges-per-vertex",
                      per_vertex, "--weights", weights, "--order", order, "-o", path])
        return path

    def dumped(self, graph: Path, file_format: str = "text") -> Path:
        """A stream's edges in another format."""
        path = graph.with_suffix(f".{file_format}")
        if not path.exists():
            self.run([self.matchstream, "dump", graph, "--format", file_format, "-o", path])
        return path

    def with_scipy(self, *words: object) -> dict[str, float]:
        """The report of assignments.py, which sees this build's Python package."""
        package = self.folder / "matchstream"
        if not package.exists():
            shutil.copytree(TOOLS / "python/matchstream", package)
            for extension in self.matchstream.parent.glob("tools/python/_core*.so"):
                shutil.copy(extension, package)
        return dict(json.loads(self.run([sys.executable, "-B", TOOLS / "benchmarks/assignments.py", *words])[1]))

    def costs(self, rows: int, columns: int, per_row: int) -> Path:
        """A bipartite stream of random costs, with its raw records beside it as .bin32w."""
        path = self.folder / f"costs-{rows}-{columns}-{per_row}.mes"
        raw = path.with_suffix(".bin32w")
        self.with_scipy("table", raw, self.size(rows), self.size(columns), per_row)
        self.run([self.matchstream, "convert", raw, "--format", "bin32w", "--bipartite", "-fo", path])
        return path

    def matrix(self, kind: str, rows: int, columns: int) -> Path:
        """A complete bipartite stream, whose costs are of one of the kinds in assignments.py."""
        path, raw = self.folder / f"{kind}-{rows}-{columns}.mes", self.folder / "matrix.bin32w"
        self.with_scipy("matrix", raw, kind, rows, columns)
        self.run([self.matchstream, "convert", raw, "--format", "bin32w", "--bipartite", "-fo", path])
        return path

    def random_text(self, vertices: int, edges: int) -> Command:
        """A command that prints uniformly random edges."""
        return [self.baseline, "text", self.size(vertices), self.size(edges)]
