"""The installed Python package, against NetworkX and SciPy."""
import itertools
import random
import signal
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pandas
import pytest
import scipy.sparse as sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

import matchstream

PATH = np.array([[20, 30, 5], [10, 20, 2], [30, 40, 2]])


def random_graph(seed):
    draw = random.Random(seed)
    graph = nx.gnm_random_graph(draw.randint(2, 60), draw.randint(1, 150), seed=seed)
    for u, v in graph.edges:
        graph[u][v]["weight"] = draw.randint(-5, 50) if seed % 2 else draw.random()
    return nx.relabel_nodes(graph, [int, str, lambda node: (node, "x\t\"")][seed % 3])


@pytest.mark.parametrize("seed", range(30))
def test_equals_networkx(seed):
    graph = random_graph(seed)
    largest = matchstream.match(graph)
    assert largest.size == len(largest.pairs) == len(nx.max_weight_matching(graph, maxcardinality=True))
    assert largest.optimal and nx.is_matching(graph, set(largest.pairs))

    heaviest = matchstream.match(graph, weighted=True)
    assert nx.is_matching(graph, set(heaviest.pairs))
    assert heaviest.weights == [graph[u][v]["weight"] for u, v in heaviest.pairs]
    assert heaviest.weight == pytest.approx(sum(graph[u][v]["weight"] for u, v in nx.max_weight_matching(graph)))


@pytest.mark.parametrize("seed", range(20))
def test_equals_scipy(seed):
    rows, columns = 20 + 150 * seed, 20 + 150 * seed + 7 * (seed % 2)
    draw = np.random.default_rng(seed)
    entries = rows * (1 + seed % 4 * 5)
    places = draw.integers(rows, size=entries), draw.integers(columns, size=entries)
    matrix = sparse.coo_matrix((np.ones(entries), places), shape=(rows, columns))
    result = matchstream.match(matrix.asformat(["coo", "csr", "csc", "lil"][seed % 4]), bipartite=rows == columns)
    assert result.size == np.count_nonzero(maximum_bipartite_matching(matrix.tocsr()) >= 0)
    assert set(result.pairs) <= set(zip(matrix.row.tolist(), matrix.col.tolist()))


@pytest.mark.parametrize("make", [
    lambda: PATH, lambda: PATH.astype(np.float32), lambda: PATH.astype(np.uint64), lambda: np.asfortranarray(PATH),
    lambda: tuple(PATH.T), lambda: iter([PATH[:1], PATH[:0], PATH[1:]]), lambda: PATH.tolist(),
    lambda: PATH.astype(object), lambda: sparse.coo_matrix((PATH[:, 2], (PATH[:, 0], PATH[:, 1])), shape=(41, 41)),
])
def test_every_kind_of_input(make):
    assert sorted(map(sorted, matchstream.match(make()).pairs)) == [[10, 20], [30, 40]]
    result = matchstream.match(make(), weighted=True, memory="64M")
    assert (result.pairs, result.weights, result.weight, result.memory_budget) == ([(20, 30)], [5], 5, 64 << 20)


@pytest.mark.parametrize("empty", [[], np.empty((0, 2), int), nx.Graph(), sparse.csr_matrix((3, 4))])
def test_no_edges(empty):
    result = matchstream.match(empty)
    assert (result.size, result.pairs, result.optimal) == (0, [], True)


def test_files_keep_their_labels(tmp_path):
    (tmp_path / "a.txt").write_text("1 2\n2 3\n")
    (tmp_path / "b.txt").write_text("3 4\n3 é\n4 5\n")
    assert matchstream.match(tmp_path / "a.txt", algorithm="greedy").pairs == [(1, 2)]
    assert matchstream.convert([tmp_path / "a.txt", tmp_path / "b.txt"], tmp_path / "g.mes").edges == 5
    assert sorted(map(sorted, matchstream.match(str(tmp_path / "g.mes")).pairs)) == [["1", "2"], ["3", "é"], ["4", "5"]]


def test_sides_of_a_networkx_graph():
    graph = nx.Graph([("job", "ann"), ("bob", "job2")])
    with pytest.raises(matchstream.InputError, match="node attribute"):
        matchstream.match(graph, bipartite=True)
    nx.set_node_attributes(graph, {"ann": 0, "bob": 0, "job": 1, "job2": 1}, "bipartite")
    assert sorted(matchstream.match(graph, bipartite=True).pairs) == [("ann", "job"), ("bob", "job2")]


@pytest.mark.parametrize("graph", [PATH, random_graph(3), random_graph(5), random_graph(7)])
def test_verify_and_certificates(graph, tmp_path):
    result = matchstream.match(graph, certificate=tmp_path / "proof", output=tmp_path / "pairs")
    for pairs in (result, result.pairs, tmp_path / "pairs"):
        checked = matchstream.verify(graph, pairs, certificate=tmp_path / "proof")
        assert checked and checked.optimal and checked.size == result.size
    assert not matchstream.verify(graph, result.pairs[1:]).maximal
    assert not matchstream.verify(graph, result.pairs * 2)
    assert matchstream.match(graph, initial=result.pairs[1:]).size == result.size


def test_results_declare_the_json_keys(tmp_path):
    tree = nx.random_tree(500, seed=1)
    found, estimate = matchstream.match(tree, weighted=True), matchstream.estimate(tree, arboricity=1)
    assert estimate.lower_bound <= found.size <= estimate.upper_bound
    for result in (found, estimate, matchstream.verify(tree, found), matchstream.convert(tree, tmp_path / "g.mes")):
        declared = {key for kind in type(result).__mro__ for key in vars(kind).get("__annotations__", {})}
        assert set(result.to_dict()) <= declared
        assert all(hasattr(result, key) for key in declared)


@pytest.mark.parametrize("graph, options, error", [
    ("missing.txt", {}, matchstream.InputError),
    (np.zeros((4, 4)), {}, matchstream.InputError),
    (np.array([[1.5, 2]]), {}, matchstream.InputError),
    (np.array([[1, 2, np.nan]]), {}, matchstream.InputError),
    (np.array([[1, 2**63]], np.uint64), {}, matchstream.InputError),
    ([(1, 2, "heavy")], {}, matchstream.InputError),
    ([(1,)], {}, matchstream.InputError),
    (PATH, {"algorithm": "gredy"}, matchstream.UsageError),
    (PATH, {"memory": "lots"}, matchstream.UsageError),
    (PATH, {"threads": -1}, matchstream.UsageError),
    (PATH, {"epsilon": -1}, matchstream.UsageError),
    (PATH, {"memory": "1M"}, matchstream.ResourceError),
    (PATH, {"gama": 1}, TypeError),
    (7, {}, TypeError),
])
def test_errors_are_typed(graph, options, error):
    with pytest.raises(error):
        matchstream.match(graph, **options)


def test_an_iterators_error_passes_through_and_leaves_no_output(tmp_path):
    def chunks():
        assert threading.current_thread() is threading.main_thread()
        yield PATH
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        matchstream.convert(chunks(), tmp_path / "g.mes")
    assert not list(tmp_path.iterdir())


def test_a_progress_callback_can_stop_an_endless_run():
    def stop(progress):
        raise TimeoutError(progress.stage)

    with pytest.raises(TimeoutError, match="read"):
        matchstream.match(itertools.repeat(PATH), progress=stop)


def test_other_threads_run_and_ctrl_c_ends_a_call(tmp_path):
    # The library waits on a pipe, which only another Python thread can fill, and which never ends.
    script = """
import os, signal, threading, matchstream
os.mkfifo("pipe")
def feed():
    with open("pipe", "w") as pipe:
        pipe.write("1 2\\n" * 1000000)
        os.kill(os.getpid(), signal.SIGINT)
        while True:
            pipe.write("1 2\\n" * 1000)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=feed, daemon=True).start()
matchstream.match("pipe")
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "KeyboardInterrupt" in run.stderr and run.returncode == -signal.SIGINT


def test_equal_nodes_are_one_vertex_in_files_too(tmp_path):
    edges = [(1, "a"), (1.0, "b"), (True, "c")]
    assert matchstream.match(edges, output=tmp_path / "pairs").size == 1
    assert matchstream.verify(edges, [(1.0, "b")]).valid


def test_containers_are_read_as_meant():
    multi = nx.MultiGraph([(0, 1, {"weight": 2}), (1, 2, {"weight": 5}), (0, 1, {"weight": 3})])
    masked = np.ma.array([[0, 1, 9], [1, 2, 5], [2, 3, 8]], mask=[[0, 0, 1], [0, 0, 0], [1, 0, 0]])
    for graph in (multi.edges, {(0, 1): 2, (1, 2): 5}, masked, tuple(masked.T),
                  ([0, 1, 1, 1], [1, 2, 3, 4], [2, 5, 1, 1])):
        result = matchstream.match(graph, weighted=True)
        assert (result.weight, [set(pair) for pair in result.pairs]) == (5, [{1, 2}])
    for graph, remedy in ((([0, 1, 2], [3, 4, 5]), "zip"), ({0: [1, 2]}, "networkx"),
                          (multi.edges([0], keys=True), "keys")):
        with pytest.raises(matchstream.InputError, match=remedy):
            matchstream.match(graph)


def test_errors_name_keywords(tmp_path):
    (tmp_path / "taken").touch()
    (tmp_path / "words").write_text("giver,taker\nu1,u2\nu3,u4\n")
    for graph, options, remedy in (([(1, 2)], {"cover": tmp_path / "cover"}, "bipartite=True"),
                                   ([(1, 2)], {"output": tmp_path / "taken"}, "overwrite=True"),
                                   ([(1, 2)], {"memory": "1M"}, r'memory="\d+M"'),
                                   (tmp_path / "words", {}, "header=True or header=False")):
        with pytest.raises(matchstream.Error, match=remedy) as raised:
            matchstream.match(graph, **options)
        assert " -" not in str(raised.value)


def test_compare_gives_flat_rows_of_generated_graphs(tmp_path):
    files = [tmp_path / f"{family}.mes" for family in ("planted", "triangular")]
    made = [matchstream.generate(file.stem, file, scale=9, edges_per_vertex=4, seed=3) for file in files]
    study = matchstream.compare([*files, tmp_path / "absent"], each=True, algorithm=["greedy", "edcs"], order="random",
                                seed=range(2), epsilon=[0, 0.1], memory="64M")
    frame = pandas.DataFrame(study.rows)
    assert list(frame.stop_reason.value_counts()[["refused", "unreadable"]]) == [4, 1]
    ran = frame[frame.error.isna()]
    assert len(ran) == 8 and set(ran.memory_budget) == {64 << 20} and set(ran.seed) == {0, 1}
    assert list(ran.share_of_optimum) == list(ran["size"] / made[0].optimum)
    assert pandas.DataFrame(study).shape == frame.shape
    with pytest.raises(matchstream.UsageError, match="unknown family"):
        matchstream.generate("torus", tmp_path / "torus.mes", vertices=9)
