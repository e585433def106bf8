"""Any kind of graph as the files or the chunks that the library reads, and its labels back again."""
import csv
import os
import re
import tempfile
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from numbers import Number
from typing import Any

import numpy as np

from . import _core
from ._arrays import CHUNK_EDGES, Chunk, array_chunks, array_columns, is_columns, matrix_chunks, weight_column
from ._errors import InputError, UsageError

_RECORD = np.dtype([("u", np.int64), ("v", np.int64), ("weight", np.float64)])
_SPOOLED_BYTES = 1 << 22
_INTEGER = re.compile(rb"0|-?[1-9][0-9]{0,18}")


def _label_order(node: Hashable) -> tuple[bool, int, bytes]:
    """Integers by value, then text by length and bytes."""
    label = str(node).encode("utf-8", "backslashreplace")
    if _INTEGER.fullmatch(label) and -2**63 <= int(label) < 2**63:
        return False, int(label), b""
    return True, len(label), label


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def _networkx_edges(graph: Any, weight: str, bipartite: bool | None) -> Iterator[tuple[Any, Any, Any]]:
    for u, v, value in graph.edges(data=weight, default=1):
        if bipartite and not graph.is_directed():
            sides = graph.nodes[u].get("bipartite"), graph.nodes[v].get("bipartite")
            if sides == (1, 0):
                u, v = v, u
            elif sides != (0, 1):
                raise InputError(f"bipartite=True needs the node attribute 'bipartite', 0 at one end of each edge and "
                                 f"1 at the other; ({u!r}, {v!r}) has {sides}")
        yield u, v, value


def _mapped_edges(edges: Mapping[Any, Any], weight: str) -> Iterator[tuple[Any, Any, Any]]:
    for pair, value in edges.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or isinstance(value, (list, tuple, set)):
            raise InputError(f"a dict of edges maps (u, v) to a weight, not {pair!r} to {value!r}; for a dict of "
                             f"neighbours, pass networkx.Graph(graph)")
        yield pair[0], pair[1], value.get(weight, 1) if isinstance(value, Mapping) else 1 if value is None else value


def _is_tuple_of_lists(graph: Any) -> bool:
    """Lists of two are edges, as they have the length of one."""
    return isinstance(graph, tuple) and len(graph) in (2, 3) and all(
        isinstance(column, (list, range)) and len(column) > 2 for column in graph)


def _listed_columns(columns: tuple[Any, ...]) -> Iterable[Any]:
    if len({len(column) for column in columns}) > 1:
        raise InputError("the lists of ends and weights differ in length")
    if len(columns[0]) == 3:
        raise InputError("a tuple of lists of three may hold columns or weighted edges; pass zip(*graph) for "
                         "columns, or list(graph) for edges")
    return zip(*columns)


def _checked(edges: Iterable[Any]) -> Iterator[tuple[Any, Any, Any]]:
    for edge in edges:
        if not isinstance(edge, (tuple, list)) or len(edge) not in (2, 3):
            raise InputError(f"an edge is (u, v) or (u, v, weight), not {edge!r}")
        yield edge[0], edge[1], edge[2] if len(edge) == 3 else 1


class Source:
    """Adds `graph` to the options of a call.

    The library sees a Python object as a label by its number; or, if `by_name`, by its `str`, so that the files
    which it reads and writes hold labels that people know.
    """

    def __init__(self, graph: Any, options: dict[str, Any], by_name: bool, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self._options = options
        self._by_name = by_name
        self._ordered: list[Hashable] = []
        self._nodes: dict[str, Hashable] = {}
        self._names: dict[Hashable, str] = {}
        self._read(graph, options.pop("weight"))

    def _read(self, graph: Any, weight: str) -> None:
        options = self._options
        if is_path(graph):
            options["files"] = [os.fsencode(graph)]
        elif hasattr(graph, "tocsr"):
            options["bipartite"] = options["bipartite"] or graph.shape[0] != graph.shape[1]
            options.update(chunks=matrix_chunks(graph), declared=graph.shape)
        elif hasattr(graph, "is_multigraph"):
            self._read_objects(_networkx_edges(graph, weight, options["bipartite"]))
            self._declare_isolated(graph)
        elif type(graph).__module__.startswith("networkx."):
            self._read_view(graph, weight)
        elif isinstance(graph, Mapping):
            self._read_objects(_mapped_edges(graph, weight))
        elif _is_tuple_of_lists(graph):
            self._read_objects(_listed_columns(graph))
        elif hasattr(graph, "__array__") or is_columns(graph):
            columns = array_columns(graph)
            if columns[0].dtype.kind in "OU" or columns[1].dtype.kind in "OU":
                self._read_objects(zip(*(column.tolist() for column in columns)))
            else:
                options["chunks"] = array_chunks(columns)
        elif isinstance(graph, Iterable):
            self._read_items(iter(graph))
        else:
            raise TypeError(f"cannot read a graph from {type(graph).__name__}")

    def _declare_isolated(self, graph: Any) -> None:
        """Without `by_name`, any label does that no numbered node has."""
        sides: tuple[list[bytes], list[bytes]] = [], []
        for number, (node, degree) in enumerate(graph.degree):
            if degree == 0:
                label = self._names.get(node, str(node)) if self._by_name else str(-1 - number)
                sides[graph.nodes[node].get("bipartite") == 1].append(label.encode("utf-8", "surrogateescape"))
        self._options["isolated"] = sides

    def _read_view(self, view: Any, weight: str) -> None:
        """The third item of a multigraph's edge may be its key."""
        if type(view).__name__.endswith("MultiEdgeView"):
            view = view(data=weight, default=1)
        elif getattr(view, "keys", None) is True:
            raise InputError("these edges carry their keys; pass the graph itself, or leave out keys=True")
        self._read_objects(view)

    def _read_items(self, rest: Iterator[Any]) -> None:
        head = list(islice(rest, 1))
        items = chain(head, rest)
        if head and is_path(head[0]):
            self._options["files"] = [os.fsencode(item) for item in items]
        elif not head or hasattr(head[0], "__array__") or is_columns(head[0]):
            self._options["chunks"] = chain.from_iterable(map(array_chunks, items))
        else:
            self._read_objects(items)

    def _read_objects(self, edges: Iterable[Any]) -> None:
        if not self._by_name:
            self._options["chunks"] = self._numbered(_checked(edges))
            return
        path = self._scratch("edges.csv")
        with open(path, "w", encoding="utf-8", errors="surrogateescape", newline="") as file:
            table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
            table.writerow(("source", "target", "weight"))
            table.writerows((self._name(u), self._name(v), float(weight)) for u, v, weight in _checked(edges))
        self._options.update(files=[path], format="csv", header=True, columns=["1", "2", "3"],
                             delimiter=",", encoding=None)

    def _numbered(self, edges: Iterator[tuple[Any, Any, Any]]) -> Iterator[Chunk]:
        """The nodes get the order that their names have in a stream, so that asking for a file changes no result."""
        numbers: dict[Hashable, int] = {}
        parents = self._options["tmp_dir"]
        with tempfile.SpooledTemporaryFile(_SPOOLED_BYTES, dir=os.fsdecode(parents[0]) if parents else None) as spool:
            while batch := list(islice(edges, CHUNK_EDGES)):
                *ends, weights = zip(*batch)
                records = np.empty(len(batch), _RECORD)
                records["u"], records["v"] = ([numbers.setdefault(node, len(numbers)) for node in end] for end in ends)
                records["weight"] = weight_column(weights)
                spool.write(records.tobytes())
            self._ordered = sorted(numbers, key=_label_order)
            places = np.argsort([numbers[node] for node in self._ordered])
            spool.seek(0)
            while data := spool.read(CHUNK_EDGES * _RECORD.itemsize):
                records = np.frombuffer(data, _RECORD)
                yield places[records["u"]], places[records["v"]], records["weight"].copy()

    def _name(self, node: Hashable) -> str:
        name = self._names.setdefault(node, str(node))  # Equal nodes, such as 1 and 1.0, are one.
        if self._nodes.setdefault(name, node) != node:
            raise UsageError(f"the nodes {self._nodes[name]!r} and {node!r} would have the same label in a file")
        return name

    def _escaped(self, node: Hashable) -> bytes:
        return _core.escape_label(self._names.get(node, str(node)).encode("utf-8", "surrogateescape"))

    def _scratch(self, name: str) -> bytes:
        parents = self._options["tmp_dir"]
        folder = tempfile.TemporaryDirectory(dir=os.fsdecode(parents[0]) if parents else None)
        return os.fsencode(os.path.join(self._cleanup.enter_context(folder), name))

    def pairs_file(self, pairs: Any) -> bytes:
        """The name of a file that holds the pairs. Needs `by_name`."""
        if is_path(pairs):
            return os.fsencode(pairs)
        path = self._scratch("pairs.tsv")
        with open(path, "wb") as file:
            for u, v, *_ in getattr(pairs, "pairs", pairs):
                labels = (self._escaped(node) for node in (u, v))
                file.write(b"\t".join(labels) + b"\n")
        return path

    def _table(self, name: str, header: Iterable[str], rows: Iterable[Iterable[Any]]) -> bytes:
        path = self._scratch(name)
        with open(path, "w", encoding="utf-8", errors="surrogateescape", newline="") as file:
            file.write("sep=,\n")
            csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(chain([header], rows))
        return path

    def _label(self, node: Hashable) -> str:
        return self._escaped(node).decode("utf-8", "surrogateescape")

    def forbidden_file(self, pairs: Any) -> bytes | None:
        """The name of a file that holds these pairs, if there are any. Needs `by_name`."""
        if pairs is None or is_path(pairs):
            return None if pairs is None else os.fsencode(pairs)
        rows = pairs.pairs if hasattr(pairs, "pairs") else np.asarray(pairs) if hasattr(pairs, "__array__") else pairs
        return self._table("forbidden.csv", ("left", "right"), ((self._label(u), self._label(v)) for u, v, *_ in rows))

    def capacities_file(self, capacities: Any) -> bytes | None:
        """The name of a file that holds the capacities, if there are any. Needs `by_name`."""
        if capacities is None or is_path(capacities):
            return None if capacities is None else os.fsencode(capacities)
        has_sides = isinstance(capacities, (tuple, list)) and len(capacities) == 2 and not any(
            isinstance(side, Number) for side in capacities)
        if not has_sides and self._options["bipartite"]:
            raise UsageError("with two sides, capacities is a pair of maps or lists: for the left and for the right")
        rows = [(*side, self._label(node), *(load if isinstance(load, Iterable) else ("", load)))
                for side, given in (zip("LR", capacities) if has_sides else [("", capacities)]) if given is not None
                for node, load in (given.items() if hasattr(given, "items") else enumerate(given))]
        return self._table("capacities.csv", ("side", "label", "min", "max")[not has_sides:], rows) if rows else None

    def restorer(self) -> Callable[[Any], Any] | None:
        """From the library's label to the caller's, if they differ."""
        if nodes := self._nodes:
            return lambda label: nodes[str(label)]
        return self._ordered.__getitem__ if self._ordered else None


@contextmanager
def open_source(graph: Any, options: dict[str, Any], by_name: bool) -> Iterator[Source]:
    """A source whose scratch files last for the block."""
    with ExitStack() as cleanup:
        yield Source(graph, options, by_name, cleanup)
