#!/usr/bin/python3
"""Runs the estimators over many seeds, families and edge orders, and prints the table of docs/estimators.md.

The exact statistics are computed here, from their definitions. Exits with 1 if fewer than 95% of the intervals of
any case hold the optimum, or a good-edge estimator is within 1 ± epsilon less often, or a case was not sampled.
"""
import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Edge = tuple[int, int]
Result = dict[str, Any]

INSERT_ONLY = ["good-edges", "good-edges-levels", "alpha-good", "vertex-sample"]
DYNAMIC = ["vertex-sample-dynamic", "degree-sum"]
FAMILIES = {"forest": (1.01, 1), "grid": (0.5, 2), "star-forest": (1.2, 1)}  # Vertices per edge, and arboricity.
SEEDS_PER_SCAN = 5


@dataclass
class Case:
    """One estimator on one stream, over all the seeds."""

    results: list[Result]
    exact: float | None
    optimum: int

    def held(self) -> int:
        return sum(r["lower_bound"] <= self.optimum <= r["upper_bound"] for r in self.results)

    def errors(self) -> list[float]:
        return [abs(r["estimate"] / self.exact - 1) for r in self.results] if self.exact else []

    def sound(self, epsilon: float) -> bool:
        needed = 0.95 * len(self.results)
        close = self.exact is None or sum(error <= epsilon for error in self.errors()) >= needed
        return close and self.held() >= needed and all(r["sampling_rate"] < 1 for r in self.results)


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def good_edge_counts(edges: list[Edge], slack: int) -> tuple[int, int]:
    """The good edges at the end of the stream, and the most after any prefix."""
    recent: defaultdict[int, deque[int]] = defaultdict(deque)
    good: set[int] = set()
    most = 0
    for position, edge in enumerate(edges):
        good.add(position)
        for end in edge:
            recent[end].append(position)
            if len(recent[end]) > slack + 1:
                good.discard(recent[end].popleft())
        most = max(most, len(good))
    return len(good), most


def exact_statistics(edges: list[Edge], arboricity: int) -> dict[str, float]:
    good, most = good_edge_counts(edges, arboricity)
    alpha_good = good if arboricity == 1 else 3 * good_edge_counts(edges, 6 * arboricity)[0]
    return {"good-edges": most, "good-edges-levels": good, "alpha-good": alpha_good}


def orders(edges: list[Edge]) -> Iterator[list[Edge]]:
    """Sorted, random, and adversarial: the vertices take turns, and edges between busy ones come last."""
    yield edges
    yield random.Random(1).sample(edges, len(edges))
    degree = Counter(end for edge in edges for end in edge)
    turn: Counter[int] = Counter()

    def lateness(edge: Edge) -> tuple[int, int]:
        turn[edge[0]] += 1
        return min(degree[edge[0]], degree[edge[1]]), turn[edge[0]]

    yield sorted(edges, key=lateness)


def with_deletions(edges: list[Edge]) -> str:
    """Each edge's busier end first gains a decoy edge, and loses it at the end: busy vertices then look idle."""
    degree = Counter(end for edge in edges for end in edge)
    fresh = max(degree) + 1
    decoys = [(max(edge, key=degree.__getitem__), fresh + i) for i, edge in enumerate(edges)]
    return "".join(f"{sign} {u} {v}\n" for sign, part in (("+", decoys), ("+", edges), ("-", decoys)) for u, v in part)


def estimates(stream: Path, names: list[str], arboricity: int, args: argparse.Namespace) -> Iterator[Result]:
    for first in range(0, args.seeds, SEEDS_PER_SCAN):
        seeds = ",".join(str(seed + 1) for seed in range(args.seeds)[first:first + SEEDS_PER_SCAN])
        yield from json.loads(run(args.binary, "compare", stream, "-a", ",".join(names), "--seed", seeds, "--json",
                                  "--epsilon", args.epsilon, "--arboricity", arboricity, "-q"))["results"]


def write_edges(path: Path, edges: list[Edge]) -> Path:
    path.write_text("".join(f"{u} {v}\n" for u, v in edges))
    return path


def study(graph: Path, arboricity: int, args: argparse.Namespace, folder: Path) -> dict[str, list[Case]]:
    rows = map(str.split, run(args.binary, "dump", graph).splitlines()[:args.edges])
    edges = [(int(row[0]), int(row[1])) for row in rows]
    best = json.loads(run(args.binary, "match", write_edges(folder / "edges.txt", edges), "--json"))
    if not best["optimal"]:
        sys.exit(f"{graph}: the optimum was not proven")
    cases = defaultdict(list)
    for ordered in orders(edges):
        exact = exact_statistics(ordered, arboricity)
        plain = write_edges(folder / "edges.txt", ordered)
        updates = folder / "updates.txt"
        updates.write_text(with_deletions(ordered))
        for names, source in (INSERT_ONLY, [str(plain)]), (DYNAMIC, [str(updates), "--format=updates"]):
            stream = folder / "stream.mes"
            run(args.binary, "convert", *source, "--order=input", "-qfo", stream)
            results = list(estimates(stream, names, arboricity, args))
            for name in names:
                cases[name].append(Case([r for r in results if r["algorithm"] == name], exact.get(name), best["size"]))
    return cases


def table_row(family: str, name: str, cases: list[Case]) -> str:
    results = [result for case in cases for result in case.results]
    errors = [error for case in cases for error in case.errors()]

    def median(key: str) -> float:
        return float(statistics.median(result[key] for result in results))

    optimum = cases[0].optimum
    cells = [family, f"`{name}`", f"{median('estimate') / optimum:.2f}",
             f"{median('lower_bound') / optimum:.2f} to {median('upper_bound') / optimum:.2f}",
             str(min(case.held() for case in cases)), f"{max(errors):.1%}" if errors else "",
             f"{median('stored_items'):,.0f}", f"{median('algorithm_bytes') / 2**20:.1f}"]
    return "| " + " | ".join(cells) + " |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="build/matchstream")
    parser.add_argument("--roads", type=Path, help="a road network of arboricity at most 3, with integer labels")
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--epsilon", type=float, default=0.2)
    parser.add_argument("--edges", type=int, default=40000, help="how many edges to take of each graph")
    args = parser.parse_args()

    print("| Graph | Estimator | Estimate ÷ M | Interval ÷ M | Held | Worst error | Items | MiB |")
    print("| --- " * 8 + "|")
    sound = True
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        graph = folder / "graph.mes"
        sources = {family: (["generate", family, "--edges", args.edges, "--vertices", round(share * args.edges)], alpha)
                   for family, (share, alpha) in FAMILIES.items()}
        if args.roads:
            sources["roads"] = (["convert", args.roads], 3)
        for family, (command, arboricity) in sources.items():
            run(args.binary, *command, "-qfo", graph)
            for estimator, cases in study(graph, arboricity, args, folder).items():
                first = cases[0].results[0]
                title = f"{family}: {first['edges']:,} edges, M = {cases[0].optimum:,}"
                print(table_row(title if estimator == INSERT_ONLY[0] else "", estimator, cases), flush=True)
                if not all(case.sound(args.epsilon) for case in cases):
                    print(f"{estimator} fails on {family}", file=sys.stderr)
                    sound = False
    return int(not sound)


if __name__ == "__main__":
    sys.exit(main())
