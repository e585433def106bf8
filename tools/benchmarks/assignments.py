"""The parts of the benchmarks that need NumPy and SciPy. Each prints one JSON object.

assignments.py table FILE ROWS COLUMNS EDGES_PER_ROW     writes random costs as bin32w
assignments.py sparse FILE SECONDS                       SciPy's solve of such a file, stopped after so long
assignments.py matrix FILE KIND ROWS COLUMNS             writes a matrix of one of the KINDS as bin32w
assignments.py dense KIND ROWS COLUMNS                   ours, SciPy's and POT's, with matchstream on the PYTHONPATH
"""
import importlib
import json
import statistics
import sys
import time
from collections.abc import Callable
from multiprocessing import Pipe, Process
from typing import Any

import numpy as np

RECORD = np.dtype([("u", "<u4"), ("v", "<u4"), ("weight", "<f8")])


def squared_distances(draw: Any, rows: int, columns: int, shift: float) -> Any:
    left, right = (draw.random((count, 2)) @ [1, 1j] for count in (rows, columns))
    return np.abs(left[:, None] - right - shift) ** 2


KINDS: dict[str, Callable[[Any, int, int], Any]] = {
    "uniform": lambda draw, rows, columns: draw.random((rows, columns)),
    "distances": lambda draw, rows, columns: squared_distances(draw, rows, columns, 0) ** 0.5,
    "shifted": lambda draw, rows, columns: squared_distances(draw, rows, columns, 1),
    "low-rank": lambda draw, rows, columns: draw.random((rows, 4)) @ draw.random((4, columns)),
    "products": lambda draw, rows, columns: np.outer(np.arange(rows), np.arange(columns)) / 1e7,
    "scores": lambda draw, rows, columns: np.abs(draw.normal(0.7, 1, (rows, 1)) - draw.normal(0, 1, columns)) / 100,
}


def matrix_of(kind: str, rows: int, columns: int) -> Any:
    """Whole numbers, so that all solvers must agree exactly."""
    return np.rint(KINDS[kind](np.random.default_rng(1), rows, columns) * 1e7)


def write_matrix(path: str, kind: str, rows: int, columns: int) -> dict[str, float]:
    edges = np.empty(rows * columns, RECORD)
    edges["u"], edges["v"] = np.divmod(np.arange(len(edges)), columns)
    edges["weight"] = matrix_of(kind, rows, columns).ravel()
    edges.tofile(path)
    return {}


def write_table(path: str, rows: int, columns: int, per_row: int) -> dict[str, float]:
    """A row's first edge is from a random even assignment, so that one exists. No edge comes twice."""
    draw = np.random.default_rng(1)
    ends = draw.integers(columns, size=(rows, per_row))
    ends[:, 0] = draw.permutation(rows) % columns
    pairs = np.unique(np.arange(rows)[:, None] * columns + ends)
    edges = np.empty(len(pairs), RECORD)
    edges["u"], edges["v"] = np.divmod(pairs, columns)
    edges["weight"] = draw.integers(1, 10**6 + 1, len(pairs))
    edges.tofile(path)
    return {}


def solve_sparse(path: str, patience: int) -> dict[str, float]:
    """The value is -1 if it was stopped."""
    edges = np.fromfile(path, RECORD)
    matrix = importlib.import_module("scipy.sparse").csr_matrix((edges["weight"], (edges["u"], edges["v"])))
    solve = importlib.import_module("scipy.sparse.csgraph").min_weight_full_bipartite_matching
    receiver, sender = Pipe()
    solver = Process(target=lambda: sender.send(float(matrix[solve(matrix)].sum())), daemon=True)
    start = time.perf_counter()
    solver.start()
    value = receiver.recv() if receiver.poll(patience) else -1
    solver.kill()
    return {"seconds": time.perf_counter() - start, "value": value}


def median_seconds(solve: Callable[[Any], Any], costs: Any) -> tuple[float, float]:
    times: list[float] = []
    first = time.perf_counter()
    while not times or time.perf_counter() - first < (1 if len(times) >= 3 else 5):
        start = time.perf_counter()
        pairs = solve(costs)
        times.append(time.perf_counter() - start)
    return statistics.median(times), float(costs[pairs].sum())


def solve_dense(kind: str, rows: int, columns: int) -> dict[str, float]:
    """POT takes only a square matrix."""
    costs = matrix_of(kind, rows, columns)
    report = {}
    for name, module in (("ours", "matchstream.compat"), ("scipy", "scipy.optimize")):
        solve = importlib.import_module(module).linear_sum_assignment
        report[name], report[f"{name}_value"] = median_seconds(solve, costs)
    if rows == columns:
        emd, ones = importlib.import_module("ot").emd, np.ones(rows)
        report["pot"], report["pot_value"] = median_seconds(lambda given: emd(ones, ones, given, 10**9) > 0.5, costs)
    return report


if __name__ == "__main__":
    jobs: dict[str, Callable[..., dict[str, float]]] = {"table": write_table, "sparse": solve_sparse,
                                                        "matrix": write_matrix, "dense": solve_dense}
    print(json.dumps(jobs[sys.argv[1]](*(int(word) if word.isdigit() else word for word in sys.argv[2:]))))
