"""NumPy arrays and SciPy matrices as chunks of columns: two of int64 labels, and perhaps one of float64 weights."""
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Chunk = tuple[NDArray[Any], ...]

# Inputs are copied this many edges at a time, so that the copies stay small.
CHUNK_EDGES = 1 << 15


def _label_column(column: NDArray[Any]) -> NDArray[np.int64]:
    kind = column.dtype.kind
    if kind == "f":
        exact_below = 2.0 ** min(np.finfo(column.dtype).nmant + 1, 63)
        if not np.all((np.abs(column) < exact_below) & (column == np.floor(column))):
            raise InputError(f"vertex labels in a {column.dtype} array must be whole numbers below {exact_below:.0f}")
    elif kind not in "iu" or column.max() > np.uint64(2**63 - 1):
        raise InputError(f"vertex labels in a chunk must fit int64; these are {column.dtype}")
    return np.ascontiguousarray(column, dtype=np.int64)


def weight_column(weights: Any) -> NDArray[np.float64]:
    try:
        column = np.abs(weights) if np.iscomplexobj(weights) else weights
        return np.ascontiguousarray(column, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"weights must be numbers: {error}") from None


def is_columns(edges: Any) -> bool:
    return isinstance(edges, tuple) and len(edges) in (2, 3) and all(
        isinstance(column, np.ndarray) and column.ndim == 1 for column in edges)


def _unmasked(columns: Chunk) -> Chunk:
    """An edge with a masked end or weight is absent."""
    if not any(isinstance(column, np.ma.MaskedArray) for column in columns):
        return columns
    masked = np.logical_or.reduce([np.broadcast_to(getattr(column, "mask", False), len(column)) for column in columns])
    return tuple(np.asarray(column)[~masked] for column in columns)


def array_columns(edges: Any) -> Chunk:
    """The columns of an array with a row per edge, or a tuple that already is its columns."""
    if is_columns(edges):
        if len({len(column) for column in edges}) > 1:
            raise InputError("the columns of a chunk differ in length")
        return _unmasked(tuple(edges))
    array = edges if isinstance(edges, np.ma.MaskedArray) else np.asarray(edges)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(f"an edge array has the shape (m, 2), or (m, 3) with weights, not {array.shape}")
    return _unmasked(tuple(array.T))


def array_chunks(edges: Any) -> Iterator[Chunk]:
    columns = array_columns(edges)
    for start in range(0, len(columns[0]), CHUNK_EDGES):
        u, v, *weights = (column[start:start + CHUNK_EDGES] for column in columns)
        yield (_label_column(u), _label_column(v), *map(weight_column, weights))


def matrix_chunks(matrix: Any) -> Iterator[Chunk]:
    """The stored entries, by row and column from 0. Repeated ones add up, as they do for SciPy."""
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    for start in range(0, rows.nnz, CHUNK_EDGES):
        entries = np.arange(start, min(start + CHUNK_EDGES, rows.nnz), dtype=rows.indptr.dtype)
        row_numbers = np.searchsorted(rows.indptr, entries, side="right") - 1
        yield from array_chunks((row_numbers, rows.indices[entries], rows.data[entries]))
