"""Maximum matchings of graphs larger than RAM.

A `graph` is a path or a list of paths, a NumPy array with a row per edge, an iterator of such arrays, a SciPy sparse
matrix, a NetworkX graph, or an iterable of (u, v) or (u, v, weight).

`memory` caps what a call adds to the process's resident memory. The input and the returned pairs are not counted.
"""
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from . import _core, _results
from ._errors import Error, InputError, ResourceError, UsageError
from ._results import CompareResult, ConvertResult, EstimateResult, GenerateResult, MatchResult, Progress, VerifyResult
from ._source import open_source

__all__ = ["match", "estimate", "verify", "convert", "compare", "generate", "MatchResult", "EstimateResult",
           "VerifyResult", "ConvertResult", "CompareResult", "GenerateResult", "Progress", "Error", "UsageError",
           "InputError", "ResourceError"]
__version__ = _core.version()

_Path = str | os.PathLike[str]
_Paths = _Path | Sequence[_Path]
_Pairs = _Path | MatchResult | Iterable[Sequence[Any]]
_Loads = Mapping[Any, int | tuple[int, int]] | Iterable[Any]
_Capacities = _Path | _Loads | tuple[_Loads | None, _Loads | None]
_OnProgress = Callable[[Progress], object]


def _bytes(size: Any) -> Any:
    return _core.parse_size(size) if isinstance(size, str) else size


def _listed(values: Any) -> list[Any]:
    if isinstance(values, str):
        return values.split(",")
    return list(values) if isinstance(values, Iterable) else [] if values is None else [values]


def _library_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """An entry point's arguments, in the types that the extension takes."""
    options = {**arguments, **arguments.get("tuning", {})}
    for name in ("graph", "tuning"):
        options.pop(name, None)
    for name in ("output", "certificate", "cover", "checkpoint"):
        if options.get(name) is not None:
            options[name] = os.fsencode(options[name])
    if (folders := options["tmp_dir"]) is not None:
        several = isinstance(folders, (list, tuple))
        options["tmp_dir"] = [os.fsencode(folder) for folder in (folders if several else [folders]) if folder]
    for name in ("capacity", "at_least"):
        if isinstance(options.get(name), (tuple, list)):
            if len(options[name]) != 2:
                raise UsageError(f"{name} is one number, or two for the left and the right side")
            options[name], options["right_" + name] = options[name]
    options["memory"] = _bytes(options.get("memory"))
    if (columns := options.get("columns")) is not None:
        options["columns"] = columns.split(",") if isinstance(columns, str) else [str(column) for column in columns]
    if (progress := options["progress"]) is not None:
        options["progress"] = lambda *fields: progress(Progress(*fields))
    return options


def match(
    graph: object, weighted: bool = False, memory: int | str | None = None, *,
    largest: bool = False, minimize: bool = False, perfect: bool = False, capacity: int | tuple[int, int] = 1,
    capacities: _Capacities | None = None, at_least: int | tuple[int, int] = 0, forbid: _Pairs | None = None,
    algorithm: str | None = None, epsilon: float | None = None, max_passes: int | None = None,
    time_limit: float | None = None, initial: _Pairs | None = None, keep_pairs: bool = True,
    output: _Path | None = None, certificate: _Path | None = None, cover: _Path | None = None,
    checkpoint: _Path | None = None, overwrite: bool = False,
    bipartite: bool | None = None, absolute: bool = False, weight: str = "weight", format: str | None = None,
    columns: str | Sequence[int | str] | None = None, header: bool | None = None, member: str | None = None,
    row_names: bool | None = None, repeats: str | None = None, drop_zeros: bool = False,
    delimiter: str | None = None, encoding: str | None = None,
    threads: int | None = None, seed: int = 1, tmp_dir: _Paths | None = None, progress: _OnProgress | None = None,
    **tuning: float,
) -> MatchResult:
    """Finds the largest matching or, if `weighted`, the heaviest, which need not be the largest.

    Of the largest matchings, `largest` finds the heaviest and `minimize` the cheapest. With `perfect`, the result's
    `perfect` says whether all are matched. `capacities` maps vertices to theirs, or to (minimum, capacity), or lists
    them for the vertices 0, 1, 2 and so on; with two sides it is two of those. The minimums come before the goal.

    By default it is the exact optimum; `upper_bound` is always proven. `tuning` takes `edges_per_vertex`,
    `paper_constants`, `passes_only`, `gamma`, `copies`, `beta`, `lambda_` and `section`.
    """
    options = _library_options(locals())
    uses_files = any(file is not None for file in (initial, output, certificate, cover, checkpoint, capacities, forbid))
    with open_source(graph, options, by_name=uses_files) as source:
        if initial is not None:
            options["initial"] = source.pairs_file(initial)
        options.update(capacities=source.capacities_file(capacities), forbid=source.forbidden_file(forbid))
        text, pairs, weights, prices = _core.match(options)
        result = MatchResult(text)
        restore = source.restorer()
        result.pairs = pairs if restore is None else [(restore(u), restore(v)) for u, v in pairs]
        result._dual = lambda: _results.dual_of(*prices(), restore)
        result.weights = weights if result.weighted else []
        return result


def estimate(
    graph: object, arboricity: int | None = None, memory: int | str | None = None, *,
    algorithm: str | None = None, epsilon: float | None = None, paper_constants: bool = False,
    bipartite: bool | None = None, absolute: bool = False, weight: str = "weight", format: str | None = None,
    columns: str | Sequence[int | str] | None = None, header: bool | None = None, member: str | None = None,
    row_names: bool | None = None, repeats: str | None = None, drop_zeros: bool = False,
    delimiter: str | None = None, encoding: str | None = None,
    threads: int | None = None, seed: int = 1, tmp_dir: _Paths | None = None, progress: _OnProgress | None = None,
) -> EstimateResult:
    """Estimates the size of the largest matching in one pass: by default with certainty, within a factor of 2."""
    options = _library_options(locals())
    with open_source(graph, options, by_name=False):
        return EstimateResult(_core.estimate(options))


def verify(
    graph: object, pairs: _Pairs, weighted: bool = False, memory: int | str | None = None, *,
    largest: bool = False, minimize: bool = False, perfect: bool = False, capacity: int | tuple[int, int] = 1,
    capacities: _Capacities | None = None, at_least: int | tuple[int, int] = 0, forbid: _Pairs | None = None,
    certificate: _Path | None = None,
    bipartite: bool | None = None, absolute: bool = False, weight: str = "weight", format: str | None = None,
    columns: str | Sequence[int | str] | None = None, header: bool | None = None, member: str | None = None,
    row_names: bool | None = None, repeats: str | None = None, drop_zeros: bool = False,
    delimiter: str | None = None, encoding: str | None = None,
    threads: int | None = None, tmp_dir: _Paths | None = None, progress: _OnProgress | None = None,
) -> VerifyResult:
    """Checks that the pairs are disjoint edges of the graph, and recomputes a certificate's bound."""
    options = _library_options(locals())
    with open_source(graph, options, by_name=True) as source:
        options["pairs"] = source.pairs_file(pairs)
        options.update(capacities=source.capacities_file(capacities), forbid=source.forbidden_file(forbid))
        return VerifyResult(_core.verify(options))


def convert(
    graph: object, output: _Path, memory: int | str | None = None, *,
    order: str = "sorted", overwrite: bool = False, random_weights: str | None = None,
    bipartite: bool | None = None, absolute: bool = False, weight: str = "weight", format: str | None = None,
    columns: str | Sequence[int | str] | None = None, header: bool | None = None, member: str | None = None,
    row_names: bool | None = None, repeats: str | None = None, drop_zeros: bool = False,
    delimiter: str | None = None, encoding: str | None = None,
    threads: int | None = None, seed: int = 1, tmp_dir: _Paths | None = None, progress: _OnProgress | None = None,
) -> ConvertResult:
    """Writes the graph as a compressed stream, which later calls and the command read without converting."""
    options = _library_options(locals())
    with open_source(graph, options, by_name=True):
        return ConvertResult(_core.convert(options))


def compare(
    graph: object, weighted: bool = False, memory: int | str | Iterable[int | str] | None = None, *,
    each: bool = False, algorithm: str | Iterable[str] | None = None, order: str | Iterable[str] | None = None,
    epsilon: float | Iterable[float] | None = None, seed: int | Iterable[int] = 1,
    beta: int | Iterable[int] | None = None, gamma: float | Iterable[float] | None = None,
    max_passes: int | None = None, time_limit: float | None = None, checkpoint: _Path | None = None,
    bipartite: bool | None = None, absolute: bool = False, weight: str = "weight", format: str | None = None,
    columns: str | Sequence[int | str] | None = None, header: bool | None = None, member: str | None = None,
    row_names: bool | None = None, repeats: str | None = None, drop_zeros: bool = False,
    delimiter: str | None = None, encoding: str | None = None,
    threads: int | None = None, tmp_dir: _Paths | None = None, progress: _OnProgress | None = None,
    **tuning: float,
) -> CompareResult:
    """Runs each algorithm with each of the listed values, and measures it against the optimum.

    With `each`, every path is a graph of its own, and one that cannot be read is a row with an `error`. `tuning` takes
    `arboricity` and what `match` takes.
    """
    arguments = dict(locals())
    lists = {f"{name}s": _listed(arguments.pop(name))
             for name in ("algorithm", "order", "epsilon", "seed", "beta", "gamma")}
    lists["memories"] = [_bytes(size) for size in _listed(arguments.pop("memory"))]
    options = _library_options({**arguments, **lists})
    with open_source(graph, options, by_name=False):
        return CompareResult(_core.compare(options))


def generate(
    family: str, output: _Path, memory: int | str | None = None, *,
    vertices: int | None = None, scale: int | None = None, edges: int | None = None,
    edges_per_vertex: float | None = None, weights: str = "none", order: str = "sorted", deletions: float = 0,
    overwrite: bool = False,
    threads: int | None = None, seed: int = 1, tmp_dir: _Paths | None = None, progress: _OnProgress | None = None,
) -> GenerateResult:
    """Writes a synthetic graph as a stream. It depends only on these options and the seed."""
    return GenerateResult(_core.generate(_library_options(locals())))
