"""The parts of the benchmarks that need NumPy and SciPy. Each prints one JSON object.

assignments.py table FILE ROWS COLUMNS EDGES_PER_ROW     writes random costs as bin32w
assignments.py sparse FILE SECONDS                       SciPy's solve of such a file, stopped after so long
assignments.py dense uniform|distances ROWS COLUMNS      ours and SciPy's, with matchstream on the PYTHONPATH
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
    while len(times) < 3 or sum(times) < 1:
        start = time.perf_counter()
        pairs = solve(costs)
        times.append(time.perf_counter() - start)
    return statistics.median(times), float(costs[pairs].sum())


def solve_dense(kind: str, rows: int, columns: int) -> dict[str, float]:
    draw = np.random.default_rng(1)
    if kind == "uniform":
        costs = draw.random((rows, columns))
    else:
        costs = np.abs((draw.random((rows, 2)) @ [1, 1j])[:, None] - draw.random((columns, 2)) @ [1, 1j])
    report = {}
    for name, module in (("ours", "matchstream.compat"), ("theirs", "scipy.optimize")):
        solve = importlib.import_module(module).linear_sum_assignment
        report[name], report[f"{name}_value"] = median_seconds(solve, costs)
    return report


if __name__ == "__main__":
    jobs: dict[str, Callable[..., dict[str, float]]] = {"table": write_table, "sparse": solve_sparse,
                                                        "dense": solve_dense}
    print(json.dumps(jobs[sys.argv[1]](sys.argv[2], *map(int, sys.argv[3:]))))
