"""The benchmarks. Each is a function that measures one job beside its baseline and yields lines of the table."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from lab import TOOLS, Failure, Lab, Measured

MIB = 1 << 20
MILLION = 10**6
DENSE_KINDS = ("uniform", "distances", "shifted", "low-rank", "products")


@dataclass(frozen=True)
class Line:
    """One target, with what was measured."""

    job: str
    target: str
    measured: str
    figures: str
    met: bool


Lines = Iterator[Line]


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.999 else f"{seconds:.3g} s"


def memory(size: float) -> str:
    return f"{size / MIB:,.1f} MiB"


def faster(job: str, factor: float, ours: float, theirs: float) -> Line:
    return Line(job, f"≥ {factor:g}× the speed", f"{theirs / ours:.2f}×",
                f"{duration(ours)} against {duration(theirs)}", theirs >= factor * ours)


def no_slower(job: str, factor: float, ours: float, theirs: float) -> Line:
    return Line(job, f"≤ {factor:g}× the time", f"{ours / theirs:.2f}×",
                f"{duration(ours)} against {duration(theirs)}", ours <= factor * theirs)


def leaner(job: str, share: float, ours: Measured, theirs: Measured) -> Line:
    ratio = ours.rss_bytes / theirs.rss_bytes
    return Line(job, f"≤ {share:.2f}× the memory", f"{ratio:.2f}×",
                f"{memory(ours.rss_bytes)} against {memory(theirs.rss_bytes)}", ratio <= share)


def capped(job: str, mebibytes: int, ours: Measured) -> Line:
    return Line(job, f"≤ {mebibytes} MiB", memory(ours.rss_bytes), f"in {duration(ours.seconds)}",
                ours.rss_bytes <= mebibytes * MIB)


def agree(what: str, ours: float, theirs: float) -> None:
    if ours != theirs:
        raise Failure(f"the {what} is {ours:.0f}, but the baseline's is {theirs:.0f}")


def rmat(lab: Lab, scale: int, weights: str = "none") -> Path:
    return lab.graph("rmat", 1 << scale, 16, weights)


def greedy(lab: Lab, graph: Path, cold: bool = False) -> Measured:
    return lab.ours("match", graph, "-a", "greedy", cold=graph if cold else None)


def convert_pipe(lab: Lab, vertices: int, edges: int, budget: str) -> Measured:
    return lab.ours("convert", "-", "-fo", lab.folder / "converted.mes", "--memory", budget,
                    source=lab.random_text(vertices, edges))


def stream_size(lab: Lab) -> Lines:
    graph = rmat(lab, 20)
    size, edges = graph.stat().st_size, greedy(lab, graph)["edges"]
    yield Line("stream of R-MAT 20, sorted", "≤ 1.9 bytes per edge", f"{size / edges:.2f}",
               f"{memory(size)} for {edges:,.0f} edges", size <= 1.9 * edges)


def greedy_zstd(lab: Lab) -> Lines:
    graph = rmat(lab, 20)
    packed = graph.with_suffix(".zst")
    lab.run(["zstd", "-3", "-q", "-f", lab.dumped(graph, "bin32"), "-o", packed])
    yield faster("greedy, R-MAT 20, cached, against `zstd -t` of the raw pairs", 4, greedy(lab, graph).seconds,
                 lab.measure("zstd", "-tq", packed).seconds)


def greedy_ram(lab: Lab) -> Lines:
    graph = rmat(lab, 23)
    ours, loop = greedy(lab, graph), lab.measure(lab.baseline, "greedy", graph)
    agree("size", ours["size"], loop["value"])
    yield no_slower("greedy, R-MAT 23, against the loop alone over an array in RAM", 1.5, ours.seconds, loop["seconds"])


def greedy_cold(lab: Lab) -> Lines:
    graph = lab.graph("uniform", 4 * MILLION, 50, order="random")
    disk = lab.measure("dd", f"if={graph}", "of=/dev/null", "bs=16M", "iflag=direct", cold=graph)
    yield faster(f"greedy, {memory(graph.stat().st_size)} shuffled, cold cache, against `dd iflag=direct`", 0.8,
                 greedy(lab, graph, cold=True).seconds, disk.seconds)


def convert_sort(lab: Lab) -> Lines:
    text = lab.dumped(lab.graph("uniform", MILLION, 16, order="random"))
    ours = lab.ours("convert", text, "-fo", lab.folder / "converted.mes", "--memory", "64M")
    sort = lab.measure("sort", "-S", "64M", "-k1,1n", "-k2,2n", "-u", text, "-o", lab.folder / "sorted.txt")
    yield faster("`convert`, 16M shuffled text edges in 64M, against `sort`", 6, ours.seconds, sort.seconds)


def convert_labels(lab: Lab) -> Lines:
    def converted(kind: str, vertices: int, *budget: str) -> Measured:
        text = lab.folder / f"{kind}-{vertices}.txt"
        if not text.exists():
            lab.run([sys.executable, "-B", TOOLS / "benchmarks/labels.py", kind, lab.size(vertices),
                     lab.size(16 * MILLION), text])
        return lab.ours("convert", text, "-fo", lab.folder / "converted.mes", *budget)

    for kind, labels, most in ("ids", "64-bit labels", 2), ("names", "labels of 25 bytes", 3):
        job = f"`convert`, 16M edges with {labels}"
        for where, budget in ("", ()), (" in 64M", ("--memory", "64M")):
            ours, small = converted(kind, MILLION, *budget), converted("small", MILLION, *budget)
            yield no_slower(f"{job}{where}, against small integers", most, ours.seconds, small.seconds)
        yield capped(f"{job} on 10M vertices", 64, converted(kind, 10 * MILLION, "--memory", "64M"))


def convert_cap(lab: Lab) -> Lines:
    yield capped("`convert`, 100M text edges on 1M vertices", 64, convert_pipe(lab, MILLION, 100 * MILLION, "64M"))


def convert_scaling(lab: Lab) -> Lines:
    small, large = (convert_pipe(lab, 10 * MILLION, edges * MILLION, "256M") for edges in (50, 500))
    job = "`convert`, 500M text edges from a pipe"
    yield faster(f"{job}, against 50M, per 50M edges", 0.7, large.seconds / 10, small.seconds)
    yield capped(job, 256, large)


def against_lemon(lab: Lab, source: Path) -> tuple[Measured, Measured]:
    ours, lemon = lab.ours("match", source), lab.measure(lab.baseline, "lemon", lab.dumped(rmat(lab, 20)))
    agree("size", ours["size"], lemon["value"])
    agree("bound", ours["upper_bound"], lemon["value"])
    return ours, lemon


def match_text(lab: Lab) -> Lines:
    ours, lemon = against_lemon(lab, lab.dumped(rmat(lab, 20)))
    job = "exact `match` from R-MAT 20 as text, against LEMON reading and solving"
    yield faster(job, 3, ours.seconds, lemon.seconds)
    yield leaner(job, 1 / 3, ours, lemon)


def match_stream(lab: Lab) -> Lines:
    ours, lemon = against_lemon(lab, rmat(lab, 20))
    job = "exact `match` of R-MAT 20, against LEMON's solve alone"
    yield faster(job, 1.5, ours.seconds, lemon["seconds"])
    yield leaner(job, 1 / 3, ours, lemon)


def match_families(lab: Lab) -> Lines:
    ratios = []
    for family in ("rmat", "uniform", "geometric", "grid", "planted", "dense-core", "triangular", "chain", "forest",
                   "star-forest"):
        graph = lab.graph(family, 1 << 20, 16)
        ours, lemon = lab.ours("match", graph), lab.measure(lab.baseline, "lemon-stream", graph)
        stopped = lemon["value"] < 0
        agree("size", ours["size"], ours["upper_bound"] if stopped else lemon["value"])
        ratios.append(ours.seconds / lemon["seconds"])
        yield no_slower(f"exact `match` of `{family}` 20, against LEMON's solve alone{', stopped' * stopped}", 1.25,
                        ours.seconds, lemon["seconds"])
    mean = geometric_mean(ratios)
    yield Line("the geometric mean of these", "≤ 0.5× the time", f"{mean:.2f}×", "", mean <= 0.5)


def many_vertices(lab: Lab) -> Lines:
    pairs, proof = lab.folder / "pairs.tsv", lab.folder / "proof.txt"
    for family, per_vertex, most in (("planted", 32, 20), ("rmat", 16, 7)):
        graph = lab.graph(family, 1 << 24, per_vertex)
        one_pass = greedy(lab, graph).seconds
        exact = lab.ours("match", graph, "-fo", pairs, "--certificate", proof)
        checked = lab.ours("verify", graph, pairs, "--certificate", proof)
        agree("bound", exact["size"], checked["upper_bound"])
        job = f"`{family}` 24, against greedy"
        yield no_slower(f"`match -o --certificate`, {job}", most, exact.seconds, one_pass)
        yield no_slower(f"`verify --certificate`, {job}", 4, checked.seconds, one_pass)
    layered = lab.ours("match", graph, "-a", "mcgregor-layered")
    yield no_slower(f"`mcgregor-layered`, {job}", 17, layered.seconds, one_pass)


def match_passes(lab: Lab) -> Lines:
    for family in ("rmat", "uniform", "geometric", "dense-core", "triangular", "chain"):
        results = []
        for order in ("sorted", "random"):
            graph = lab.graph(family, 1 << 20, 16, order=order)
            budget = budget_for(lab, graph, 96, 32)
            results.append(lab.once("match", graph, "--memory", budget, "--max-passes", 60))
        most = 30 if family in ("triangular", "chain") else 8
        peak = max(result["peak_rss_bytes"] for result in results)
        yield Line(f"exact `match`, `{family}`, 16M edges, sorted and shuffled, in 96 bytes per vertex + 32 MiB",
                   f"≤ {most} passes", " and ".join(str(result["passes"]) for result in results),
                   f"{duration(max(result['seconds'] for result in results))}, {memory(peak)} of {memory(budget)}",
                   peak <= budget and all(result["optimal"] and result["passes"] <= most for result in results))


def budget_for(lab: Lab, graph: Path, bytes_per_vertex: int, mebibytes: int) -> int:
    return bytes_per_vertex * int(lab.once("info", graph)["vertices"]) + mebibytes * MIB


def match_capped(lab: Lab) -> Lines:
    for family in ("triangular", "chain"):
        graph = lab.graph(family, 1 << 20, 16)
        roomy = lab.ours("match", graph)
        for each in (96, 32):
            ours = lab.ours("match", graph, "--memory", budget_for(lab, graph, each, 16))
            agree("size", ours["size"], roomy["upper_bound"])
            job = f"exact `match`, `{family}` 20, in {each} bytes per vertex + 16 MiB"
            reads = ours.reports[0].get("random_reads", 0)
            yield Line(job, "≤ 30 passes", f"{ours['passes']:.0f}", f"{reads:,} random reads", ours["passes"] <= 30)
            yield no_slower(f"{job}, against no cap", 8, ours.seconds, roomy.seconds)


def match_external(lab: Lab) -> Lines:
    pairs, proof = lab.folder / "pairs.tsv", lab.folder / "proof.txt"
    for family, per_vertex, epsilon, most in (("rmat", 4, 0, 3), ("rmat", 16, 0, 3), ("geometric", 4, 0, 10),
                                              ("uniform", 16, 0, 20), ("uniform", 3, 0.01, 20)):
        graph = lab.graph(family, 1 << 24, per_vertex)
        budget = budget_for(lab, graph, 4, 16)
        match = ("match", graph, "-fo", pairs, "--certificate", proof)
        verify = ("verify", graph, pairs, "--certificate", proof)
        roomy, ours = lab.ours(*match), lab.ours(*match, "--memory", budget, "--epsilon", epsilon)
        checked = lab.ours(*verify, "--memory", budget)
        agree("bound", ours["upper_bound"], checked["upper_bound"])
        if epsilon == 0:
            agree("size", ours["size"], roomy["size"])
        job = f"`{family}` 24 × {per_vertex} in 4 bytes per vertex + 16 MiB"
        reads = ours.reports[0].get("random_reads", 0) / ours["vertices"]
        yield no_slower(f"`match --epsilon {epsilon}`, {job}, against no cap", most, ours.seconds, roomy.seconds)
        yield Line("its random reads", "≤ 1 per vertex", f"{reads:.2f}",
                   f"{ours['passes']:.0f} passes, {memory(ours.rss_bytes)} of {memory(budget)}",
                   reads <= 1 and ours.rss_bytes <= budget)
        yield no_slower(f"`verify`, {job}, against no cap", 5, checked.seconds, lab.ours(*verify).seconds)


def weighted_external(lab: Lab) -> Lines:
    for family in ("rmat", "geometric", "uniform"):
        graph = lab.graph(family, 1 << 23, 4, "uniform")
        budget = budget_for(lab, graph, 8, 16)
        ours = lab.once("match", graph, "--weighted", "--memory", budget)
        yield Line(f"`--weighted`, `{family}` 23 × 4, in 8 bytes per vertex + 16 MiB", "a proven 80%",
                   f"{ours['proven_ratio']:.1%}", f"{ours['passes']} passes, {duration(ours['seconds'])}",
                   ours["proven_ratio"] >= 0.8 and ours["peak_rss_bytes"] <= budget)


def weighted_lean(lab: Lab) -> Lines:
    for weights, share, most in (("uniform", 0.98, 6), ("near-sum", 0.95, 12)):
        for family in ("uniform", "rmat", "geometric"):
            graph = lab.graph(family, 1 << 22, 16, weights)
            budget = budget_for(lab, graph, 64, 32)
            ours = lab.once("match", graph, "--weighted", "--epsilon", 0.02, "--memory", budget)
            yield Line(f"`--epsilon 0.02`, `{family}` 22, `{weights}` weights, in 64 bytes per vertex + 32 MiB",
                       f"a proven {share:.0%} in {most} passes", f"{ours['proven_ratio']:.2%} in {ours['passes']}",
                       f"{duration(ours['seconds'])}, {memory(ours['peak_rss_bytes'])} of {memory(budget)}",
                       ours["proven_ratio"] >= share and ours["passes"] <= most and ours["peak_rss_bytes"] <= budget)


def weighted_scaling(lab: Lab) -> Lines:
    small, large = (lab.ours("match", lab.graph("uniform", 1 << scale, 16, "uniform"), "--weighted")
                    for scale in (18, 22))
    agree("bound", large["weight"], large["upper_bound"])
    job = "exact `match --weighted`, `uniform` 22"
    yield no_slower(f"{job}, against 18", 24, large.seconds, small.seconds)
    yield capped(job, 256 * 4 + 32, large)


def local_ratio(lab: Lab) -> Lines:
    for family in ("rmat", "uniform", "geometric"):
        for weights in ("uniform", "near-sum", "ties"):
            graph = lab.graph(family, 1 << 17, 32, weights)
            ours = lab.ours("match", graph, "-a", "local-ratio")
            paper = lab.ours("match", graph, "-a", "local-ratio", "--paper-constants")
            exact = lab.once("match", graph, "--weighted")
            share = ours["weight"] / exact["upper_bound"]
            job = f"`local-ratio`, `{family}` 17, `{weights}` weights"
            yield Line(job, "≥ 97% of the optimum", f"{share:.1%}",
                       f"the optimum takes {exact['passes']} passes, {duration(exact['seconds'])}", share >= 0.97)
            yield no_slower(f"{job}, against `--paper-constants`", 1.7, ours.seconds, paper.seconds)


def match_weighted(lab: Lab) -> Lines:
    graph = rmat(lab, 17, "uniform")
    ours = lab.ours("match", graph, "--weighted")
    lemon = lab.measure(lab.baseline, "lemon-weighted", lab.dumped(graph))
    agree("weight", ours["weight"], lemon["value"])
    yield faster("exact `match --weighted` of R-MAT 17, against LEMON's solve alone", 5, ours.seconds, lemon["seconds"])


def minimize(lab: Lab) -> Lines:
    for per_row in (4, 8, 32):
        graph = lab.costs(1 << 19, 1 << 19, per_row)
        ours = lab.ours("match", graph, "--minimize")
        scipy = lab.with_scipy("sparse", graph.with_suffix(".bin32w"), 30)
        stopped = scipy["value"] < 0
        agree("cost", ours["weight"], ours["lower_bound"] if stopped else scipy["value"])
        job = f"`--minimize`, 2^20 vertices, {per_row} edges a row"
        yield no_slower(f"{job}, against `--weighted`", 2, ours.seconds, lab.ours("match", graph, "--weighted").seconds)
        yield faster(f"{job}, against SciPy's solve alone{', stopped' * stopped}", 1, ours.seconds, scipy["seconds"])


def capacities(lab: Lab) -> Lines:
    ours = lab.ours("match", lab.costs(MILLION, 10_000, 20), "--minimize", "--capacity", "1,100", "--memory", "512M")
    agree("cost", ours["weight"], ours["lower_bound"])
    yield capped(f"`--minimize --capacity 1,100`, 1M rows, 10,000 columns, {ours['passes']:.0f} passes", 512, ours)


def scores(lab: Lab) -> Lines:
    rows = 200 if lab.quick else 1600
    graph = lab.matrix("scores", rows, 5 * rows)
    ours = lab.ours("match", graph, "--minimize", "--capacity", "2,1")
    lemon = lab.measure(lab.baseline, "lemon-simplex", graph)
    agree("cost", ours["weight"], lemon["value"])
    job = "`--minimize --capacity 2,1`, 1,600 × 8,000 scores, against LEMON's network simplex alone"
    yield faster(job, 1, ours.seconds, lemon["seconds"])


def dense_assignment(lab: Lab) -> Lines:
    squares = [(kind, size, size) for size in (2000, 300, 10) for kind in DENSE_KINDS]
    for kind, rows, columns in (*squares, ("uniform", 2000, 8000), ("distances", 2000, 8000)):
        shape = [max(count // 8, 10) if lab.quick else count for count in (rows, columns)]
        found = lab.with_scipy("dense", kind, *shape)
        peers = {name: found[name.lower()] for name in ("SciPy", "POT") if name.lower() in found}
        job = f"{rows:,} × {columns:,}, {kind}, against"
        for name, seconds in peers.items():
            agree("cost", found["ours_value"], found[f"{name.lower()}_value"])
            yield no_slower(f"`linear_sum_assignment`, {job} {name}", 1 if rows > 1000 else 1.2, found["ours"], seconds)
        if rows == columns == 2000:
            ours = lab.ours("match", lab.matrix(kind, *shape), "--minimize")
            agree("cost", ours["weight"], found["scipy_value"])
            yield no_slower(f"`--minimize`, {job} the faster of those", 1, ours.seconds, min(peers.values()))


def compare(lab: Lab) -> Lines:
    graph = lab.graph("uniform", MILLION, 16, "uniform")
    arboricity = ("--arboricity", 24)
    alone = [("match", "greedy"), ("match", "mcgregor-one-pass"), ("estimate", "good-edges", *arboricity),
             ("estimate", "good-edges-levels", *arboricity)]
    one_by_one = sum(lab.ours(command, graph, "-a", *rest).seconds for command, *rest in alone)
    together = lab.ours("compare", graph, "-a", ",".join(str(words[1]) for words in alone), *arboricity)
    job = "`compare` of four one-pass algorithms"
    yield Line(job, "1 scan", f"{together['scans']:.0f}", "", together["scans"] == 1)
    yield faster(f"{job}, against one by one", 1, together.seconds, one_by_one)


def match_scaling(lab: Lab) -> Lines:
    for algorithm in ("greedy", "certified"):
        small, large = (lab.ours("match", lab.graph("uniform", MILLION, per_vertex), "-a", algorithm, "--memory",
                                 "128M") for per_vertex in (10, 100))
        job = f"`{algorithm}`, 100M edges against 10M on 1M vertices"
        yield no_slower(f"{job}, per pass", 11, large.seconds / large["passes"], small.seconds / small["passes"])
        yield leaner(job, 1.1, large, small)


def one_scan(lab: Lab) -> Lines:
    for scale in (20, 24):
        graph = rmat(lab, scale)
        ours = lab.ours("estimate", graph)
        job = f"`estimate`, R-MAT {scale}"
        yield no_slower(f"{job}, against greedy", 4, ours.seconds, greedy(lab, graph).seconds)
        width = ours["upper_bound"] / ours["lower_bound"]
        yield Line(f"{job}, width of the interval", "≤ 2", f"{width:.2f}", f"in {ours['scans']:.0f} scan", width <= 2)


def good_edges(lab: Lab) -> Lines:
    for millions in (10, 100):
        graph = lab.graph("grid", millions * MILLION // 2, 2)
        ours = lab.ours("estimate", graph, "-a", "good-edges", "--epsilon", 0.1, "--arboricity", 2)
        job = f"`good-edges`, grid of {millions}M edges"
        yield no_slower(f"{job}, against greedy", 3, ours.seconds, greedy(lab, graph).seconds)
        yield capped(job, 32, ours)


def cluster(lab: Lab) -> Lines:
    small, large = (lab.graph("uniform", MILLION // 4, per_vertex) for per_vertex in (40, 400))
    one, two, fewer = (lab.on_ranks(ranks, "match", graph, "--threads", 1)
                       for ranks, graph in ((1, large), (2, large), (2, small)))
    agree("size", two["size"], one["size"])
    yield faster("scans of 100M edges by two single-threaded ranks, against one", 1.6,
                 two["scan_seconds"] / two["scans"], one["scan_seconds"] / one["scans"])
    many, few = (sum(rank["bytes_sent"] for rank in run.reports[0]["ranks"]) / run["scans"] for run in (two, fewer))
    yield Line("their traffic per pass, 100M edges against 10M on 250,000 vertices", "≤ 1.1× the bytes",
               f"{many / few:.2f}×", f"{memory(many)} against {memory(few)}", many <= 1.1 * few)


ROWS: dict[str, Callable[[Lab], Lines]] = {
    row.__name__.replace("_", "-"): row
    for row in (stream_size, greedy_zstd, greedy_ram, greedy_cold, convert_sort, convert_labels, convert_cap,
                convert_scaling, match_text, match_stream, match_families, many_vertices, match_passes, match_capped,
                match_external, match_weighted, weighted_lean, weighted_external, weighted_scaling, local_ratio,
                minimize, capacities, scores, dense_assignment, compare, match_scaling, one_scan, good_edges, cluster)
}
