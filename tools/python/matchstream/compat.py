"""SciPy's and NetworkX's matching functions, with their signatures, return types and exceptions.

    from matchstream.compat import linear_sum_assignment

Where several matchings are optimal, another of them may be returned. Neither library is needed to import this module.
"""
import warnings
from collections.abc import Hashable
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

__all__ = ["linear_sum_assignment", "maximum_bipartite_matching", "min_weight_full_bipartite_matching",
           "structural_rank", "max_weight_matching", "min_weight_matching"]

_Indices = NDArray[np.signedinteger[Any]]
_SPARSE_FORMATS = ("csr", "csc", "coo")


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[_Indices, _Indices]:
    """As in `scipy.optimize`: the rows, in order, and the columns of the cheapest assignment of a dense matrix."""
    if isinstance(cost_matrix, np.ndarray):
        costs = cost_matrix.astype(np.float64, casting="safe", subok=False, copy=False)
    else:
        costs = np.asarray(cost_matrix, np.float64)
    if costs.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {costs.ndim} array")
    transposed = costs.shape[0] > costs.shape[1]
    assigned = np.empty(min(costs.shape), np.int64)
    _core.assign_rows(np.ascontiguousarray(costs.T if transposed else costs), bool(maximize), assigned)
    if not transposed:
        return np.arange(len(assigned), dtype=np.int64), assigned
    columns = np.argsort(assigned)
    return assigned[columns], columns


def _pairs(aim: str, vertices: int, left: int, u: ArrayLike, v: ArrayLike, weights: ArrayLike) -> NDArray[np.int64]:
    """The optimum of distinct edges with u < v, as rows of two ends in ascending order."""
    ends = (np.ascontiguousarray(end, np.uint32) for end in (u, v))
    found = _core.match_arrays(aim, vertices, left, *ends, np.ascontiguousarray(weights, np.float64))
    pairs = np.frombuffer(found, np.uint32).reshape(-1, 2).astype(np.int64)
    return pairs[np.argsort(pairs[:, 0])]


def _entries(matrix: Any) -> Any:
    """A sparse matrix in coordinates, with its repeated entries added up. The caller's stays as it is."""
    if getattr(matrix, "format", None) not in _SPARSE_FORMATS:
        raise TypeError("graph must be in CSC, CSR, or COO format.")
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return rows.tocoo(copy=False)


def _match_rows(aim: str, shape: tuple[int, int], rows: _Indices, columns: _Indices,
                weights: ArrayLike) -> tuple[_Indices, _Indices]:
    pairs = _pairs(aim, sum(shape), shape[0], rows, columns.astype(np.int64) + shape[0], weights)
    return pairs[:, 0].copy(), pairs[:, 1] - shape[0]


def maximum_bipartite_matching(graph: Any, perm_type: str = "row") -> NDArray[np.int32]:
    """As in `scipy.sparse.csgraph`: each column's row or, with "column", each row's column; -1 where there is none."""
    entries = _entries(graph)
    rows, columns = _match_rows("size", graph.shape, entries.row, entries.col, np.ones(entries.nnz))
    by_row = perm_type == "column"
    partners = np.full(graph.shape[0 if by_row else 1], -1, np.int32)
    partners[rows if by_row else columns] = columns if by_row else rows
    return partners


def min_weight_full_bipartite_matching(biadjacency_matrix: Any = None, maximize: bool = False, *,
                                       biadjacency: Any = None) -> tuple[_Indices, _Indices]:
    """As in `scipy.sparse.csgraph`: the rows, in order, and the columns of the cheapest matching of the smaller side.

    Later releases of SciPy call the matrix `biadjacency`.
    """
    entries = _entries(biadjacency if biadjacency_matrix is None else biadjacency_matrix)
    costs = entries.data.astype(np.float64) * (-1 if maximize else 1)
    if not costs.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
    if np.isneginf(costs).any():
        costs[np.isneginf(costs)] = -2 * np.abs(costs[np.isfinite(costs)]).sum() - 1  # It outweighs all the others.
    allowed = np.isfinite(costs) & (costs != 0)
    rows, columns = _match_rows("minimize", entries.shape, entries.row[allowed], entries.col[allowed], costs[allowed])
    if len(rows) < min(entries.shape):
        raise ValueError("no full matching exists")
    if entries.shape[0] > entries.shape[1]:
        return rows.astype(np.int32), columns
    return rows, columns.astype(np.int32)


def structural_rank(graph: Any) -> np.int64:
    """As in `scipy.sparse.csgraph`: the most entries of which no two share a row or a column."""
    if getattr(graph, "format", None) not in _SPARSE_FORMATS:
        sparse = import_module("scipy.sparse")
        if sparse.issparse(graph):
            warnings.warn("Input matrix should be in CSC, CSR, or COO matrix format", sparse.SparseEfficiencyWarning,
                          stacklevel=2)
        graph = sparse.csr_matrix(graph)
    return np.int64(np.count_nonzero(maximum_bipartite_matching(graph) >= 0))


def _match_nodes(aim: str, graph: Any, weight: Hashable) -> set[tuple[Any, Any]]:
    for kind, is_kind in (("multigraph", graph.is_multigraph()), ("directed", graph.is_directed())):
        if is_kind:
            raise import_module("networkx").NetworkXNotImplemented(f"not implemented for {kind} type")
    nodes = list(graph)
    numbers = {node: number for number, node in enumerate(nodes)}
    edges = [(numbers[u], numbers[v], data.get(weight, 1)) for u, v, data in graph.edges(data=True) if u != v]
    table = np.array(edges, np.float64).reshape(-1, 3)
    table = table[table[:, 2] != (np.inf if aim == "minimize" else -np.inf)]
    pairs = _pairs(aim, len(nodes), 0, table[:, :2].min(axis=1), table[:, :2].max(axis=1), table[:, 2])
    return {(nodes[u], nodes[v]) for u, v in pairs.tolist()}


def max_weight_matching(G: Any, maxcardinality: bool = False, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
    """As in NetworkX: the heaviest matching or, with `maxcardinality`, the heaviest of the largest."""
    return _match_nodes("largest" if maxcardinality else "weight", G, weight)


def min_weight_matching(G: Any, maxcardinality: bool | str | None = None,
                        weight: Hashable = "weight") -> set[tuple[Any, Any]]:
    """As in NetworkX: the lightest of the largest matchings. From NetworkX 3 on, `weight` is the second argument."""
    if isinstance(maxcardinality, str):
        weight = maxcardinality
    elif maxcardinality not in (True, None):
        raise import_module("networkx").NetworkXError("maxcardinality cannot be false in a minimum weight matching")
    return _match_nodes("minimize", G, weight)
