"""The results. Their attributes are the keys of the command's JSON."""
import json
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, NamedTuple


class Progress(NamedTuple):
    """What a `progress` callback receives, a few times a second."""

    stage: str
    pass_number: int
    done: int
    total: int
    value: float | None


class OddSet(NamedTuple):
    """A set of vertices with a price. It holds its `vertices`, and those of the sets whose `parent` is its index."""

    price: float
    parent: int | None
    vertices: list[Any]


_Prices = dict[Any, float] | tuple[dict[Any, float], dict[Any, float]]
_Dual = tuple[_Prices, list[OddSet]]


def dual_of(vertices: list[tuple[Any, bool, int, float]], sets: list[tuple[int, float]],
            restore: Callable[[Any], Any] | None) -> _Dual:
    sides: tuple[dict[Any, float], dict[Any, float]] = {}, {}
    odd_sets = [OddSet(price, parent - 1 if parent else None, []) for parent, price in sets]
    for label, right, within, price in vertices:
        vertex = label if restore is None else restore(label)
        sides[right][vertex] = price
        if within:
            odd_sets[within - 1].vertices.append(vertex)
    return sides if sides[1] else sides[0], odd_sets


class _Result:
    _headline: ClassVar[tuple[str, ...]]
    peak_rss_bytes: int
    seconds: float

    def __init__(self, text: str) -> None:
        self._json = text
        vars(self).update(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints with --json."""
        return dict(json.loads(self._json))

    def __repr__(self) -> str:
        shown = (f"{key}={getattr(self, key)!r}" for key in self._headline if getattr(self, key) is not None)
        return f"{type(self).__name__}({', '.join(shown)})"


class ConvertResult(_Result):
    """The stream that was written, and how the input was read."""

    _headline = ("vertices", "edges", "file_bytes")
    vertices: int
    edges: int
    records: int
    order: str
    bipartite: bool
    left_vertices: int | None = None
    updates: bool
    weighted: bool
    integer_weights: bool
    max_weight: float
    nonpositive_edges: int
    text_labels: bool
    file_bytes: int
    bytes_per_edge: float
    loops: int
    repeats: int
    readings: list[dict[str, Any]]
    notes: list[str]


class GenerateResult(_Result):
    """The stream that was written. It has the graph's attributes of a `ConvertResult` too."""

    _headline = ("family", "vertices", "edges", "optimum")
    family: str
    seed: int
    vertices: int
    edges: int
    records: int
    optimum: int | None = None


class _Costs(_Result):
    passes: int
    setup_passes: int
    scans: int
    bytes_read: int
    algorithm_bytes: int
    memory_budget: int
    scan_seconds: float
    random_reads: int = 0
    random_bytes: int = 0
    scratch_bytes: int = 0
    file_reads: float | None = None
    conversion: dict[str, Any] | None = None


class _Run(_Costs):
    algorithm: str
    vertices: int
    edges: int
    epsilon: float | None
    seed: int
    order: str
    guarantee_holds: bool
    details: dict[str, float]
    notes: list[str]


class MatchResult(_Run):
    """A matching, and a proven bound on the optimum. For a weighted goal, `weights[i]` is that of `pairs[i]`."""

    _headline = ("algorithm", "size", "weight", "lower_bound", "upper_bound", "optimal", "perfect", "passes")
    pairs: list[tuple[Any, Any]]
    weights: list[float]
    label: str
    weighted: bool
    goal: str
    size: int
    weight: float | None = None
    exact_weight: str | None = None
    unusable_edges: int = 0
    upper_bound: float
    lower_bound: float | None = None
    size_bound: int | None = None
    perfect: bool | None = None
    proven_ratio: float
    optimal: bool
    tolerance: float
    stop_reason: str
    history: list[dict[str, float]]
    short_of_minimums: int | None = None
    _dual: _Dual | Callable[[], _Dual]

    def _listed_dual(self) -> _Dual:
        if callable(self._dual):
            self._dual = self._dual()
        return self._dual

    @property
    def prices(self) -> _Prices:
        """For a weighted goal with `keep_pairs`: each vertex's dual price. With two sides, a map for each."""
        return self._listed_dual()[0]

    @property
    def odd_sets(self) -> list[OddSet]:
        """The rest of the dual. Only a graph without sides has any."""
        return self._listed_dual()[1]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_dual": self._listed_dual()}


class EstimateResult(_Run):
    """The size of the largest matching lies between the two bounds with probability `confidence`."""

    _headline = ("algorithm", "lower_bound", "upper_bound", "confidence")
    lower_bound: float
    upper_bound: float
    confidence: float
    estimate: float
    arboricity: int
    arboricity_trusted: bool
    sampling_rate: float
    stored_items: int


class CompareResult(_Costs):
    """A study. `pandas.DataFrame(result.rows)` is its table; iterating over the result gives the same rows."""

    _headline = ("passes", "scans", "seconds")
    rows: list[dict[str, Any]]
    results: list[dict[str, Any]]
    summaries: list[dict[str, Any]]
    graphs: list[dict[str, Any]]
    notes: list[str]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)


class VerifyResult(_Costs):
    """Whether the pairs are a matching of the graph. If not, `problems` says why."""

    _headline = ("valid", "maximal", "size", "upper_bound", "optimal")
    valid: bool
    maximal: bool
    size: int
    weight: float
    exact_weight: str | None = None
    upper_bound: float | None = None
    lower_bound: float | None = None
    size_bound: int | None = None
    optimal: bool
    tolerance: float
    problems: list[str]
    notes: list[str]

    def __bool__(self) -> bool:
        return self.valid
