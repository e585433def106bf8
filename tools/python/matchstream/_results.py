"""The results. Their attributes are the keys of the command's JSON."""
import json
from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple


class Progress(NamedTuple):
    """What a `progress` callback receives, a few times a second."""

    stage: str
    pass_number: int
    done: int
    total: int
    value: float | None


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
