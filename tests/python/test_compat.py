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
