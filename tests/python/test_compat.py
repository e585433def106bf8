"""matchstream.compat, against the functions that it stands in for and under their own tests."""
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.optimize
from scipy import sparse
from scipy.sparse import csgraph

from matchstream import compat

IN_THEIR_PLACE = """
import sys, networkx, pytest, scipy.optimize, scipy.sparse.csgraph
from matchstream import compat
for module in (networkx, networkx.algorithms.matching, scipy.optimize, scipy.sparse.csgraph):
    for name in compat.__all__:
        if hasattr(module, name):
            setattr(module, name, getattr(compat, name))
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", *sys.argv[1:]]))
"""


def test_passes_their_test_modules(tmp_path):
    modules = ["scipy.optimize.tests.test_linear_assignment", "scipy.sparse.csgraph.tests.test_matching",
               "scipy.sparse.csgraph.tests.test_reordering", "networkx.algorithms.tests.test_matching"]
    subprocess.run([sys.executable, "-c", IN_THEIR_PLACE, *modules], cwd=tmp_path, check=True)


def outcome(function, matrix, maximize):
    try:
        rows, columns = function(matrix, maximize)
    except ValueError as error:
        return str(error)
    assert len(set(columns)) == len(rows) == min(matrix.shape) and (np.diff(rows) > 0).all()
    return pytest.approx(matrix[rows, columns].sum()), rows.dtype, columns.dtype


@pytest.mark.parametrize("seed", range(60))
def test_assignments_equal_scipys(seed):
    draw = np.random.default_rng(seed)
    shape = draw.integers(1, (8, 40, 300)[seed % 3], 2)[[0, seed % 2]]
    costs = draw.integers(1, 4, shape).astype(float) if seed % 5 == 0 else draw.normal(size=shape)
    allowed = draw.random(shape) < (1, 0.5, 4 / shape.max(), 0.1)[seed % 4]
    maximize = seed % 7 < 3
    dense = np.where(allowed, costs, -np.inf if maximize else np.inf)
    expected = outcome(scipy.optimize.linear_sum_assignment, dense, maximize)
    assert outcome(compat.linear_sum_assignment, dense, maximize) == expected

    stored = sparse.csr_matrix(costs * allowed)
    full = outcome(compat.min_weight_full_bipartite_matching, stored, maximize)
    assert full == "no full matching exists" if isinstance(expected, str) else full[0] == expected[0]
    assert compat.structural_rank(stored) == csgraph.structural_rank(stored)


def structured_costs(kind, rows, columns, draw):
    """Whole numbers, or multiples of 2^-20, so that every total is exact."""
    left, right = draw.integers(1000, size=(rows, 1, 3)), draw.integers(1000, size=(columns, 3))
    return {"products": (left * right).sum(axis=2), "shifted": ((left - right - 900) ** 2).sum(axis=2) / 2**20,
            "line": abs(left - right - 300)[:, :, 0], "ties": left[:, :, 0] // 100 * (right[:, 0] // 100),
            "large": (left * right)[:, :, 0] * 2**22 + draw.integers(9, size=(rows, columns))}[kind].astype(float)


@pytest.mark.parametrize("kind", ["products", "shifted", "line", "ties", "large"])
@pytest.mark.parametrize("seed", range(8))
def test_scaled_assignments_equal_scipys_exactly(kind, seed):
    draw = np.random.default_rng(seed)
    costs = structured_costs(kind, 401 + seed, 401 + seed + 30 * (seed == 7), draw)
    if seed in (2, 3, 4):
        costs[draw.random(costs.shape) < 0.7] = (np.inf, 1e30, 1e300)[seed - 2]
    if seed == 5:
        costs[200:, 150:] = np.inf
        with pytest.raises(ValueError, match="infeasible"):
            compat.linear_sum_assignment(costs)
        costs[-1, -1] = np.nan
        with pytest.raises(ValueError, match="invalid"):
            compat.linear_sum_assignment(costs)
        return
    ours, theirs = (module.linear_sum_assignment(costs, seed == 1) for module in (compat, scipy.optimize))
    assert len(set(ours[1])) == len(costs) and costs[ours].sum() == costs[theirs].sum()


def test_a_signal_ends_a_dense_call():
    # Products in a matrix that is not square would take minutes.
    script = """
import numpy, signal
from matchstream import compat
costs = numpy.outer(numpy.arange(7000.0), numpy.arange(7001.0))
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.1)
compat.linear_sum_assignment(costs)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=30)
    assert "KeyboardInterrupt" in run.stderr


def test_a_large_sparse_matrix_equals_scipys():
    matrix = (sparse.random(2500, 3000, 0.02, random_state=1) + 2 * sparse.eye(2500, 3000)).tocsr()
    ours, theirs = (outcome(module.min_weight_full_bipartite_matching, matrix, False) for module in (compat, csgraph))
    assert ours == theirs


@pytest.mark.parametrize("seed", range(20))
def test_graphs_equal_networkxs(seed):
    graph = nx.relabel_nodes(nx.gnm_random_graph(5 + 2 * seed, 4 * seed, seed=seed), lambda node: (node, "x"))
    draw = np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: int(draw.integers(-5, 20)) for edge in graph.edges}, "w")
    for name, largest in (("max_weight_matching", False), ("max_weight_matching", True), ("min_weight_matching", None)):
        ours, theirs = (getattr(module, name)(graph, largest, weight="w") for module in (compat, nx))
        assert nx.is_matching(graph, ours) and (largest is False or len(ours) == len(theirs))
        assert sum(graph.edges[edge]["w"] for edge in ours) == sum(graph.edges[edge]["w"] for edge in theirs)


def test_a_small_call_needs_no_scratch_and_neither_library():
    script = """
import sys
from matchstream import compat
assert compat.linear_sum_assignment([[2, 1], [1, 2]])[1].tolist() == [1, 0]
assert not {"scipy", "networkx"} & set(sys.modules)
import networkx
assert len(compat.min_weight_matching(networkx.les_miserables_graph())) == 32
"""
    subprocess.run([sys.executable, "-c", script], env={**os.environ, "TMPDIR": "/nonexistent"}, check=True)
