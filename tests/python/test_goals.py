"""The goals, against SciPy's linear programming, which is exact on bipartite graphs."""
import pickle

import networkx
import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import linprog

import matchstream


def optimum(u, v, profits, left, right, size=None):
    """The most profit, of all matchings or of those with `size` pairs."""
    limits = np.vstack([np.arange(len(left))[:, None] == u, np.arange(len(right))[:, None] == v])
    fixed = {} if size is None else {"A_eq": np.ones((1, len(u))), "b_eq": [size]}
    return -linprog(-profits, limits, np.concatenate([left, right]), bounds=(0, 1), **fixed).fun


@pytest.mark.parametrize("seed", range(40))
def test_equals_linear_programming(seed, tmp_path):
    draw = np.random.default_rng(seed)
    left, right = draw.integers(0, 4, 40), draw.integers(1, 1 + 3 * (1 + seed % 3), 25)
    u, v = np.nonzero(draw.random((40, 25)) < (0.1, 0.5)[seed % 2])
    weights = draw.integers(-3, 4, len(u)).astype(float) if seed % 5 < 2 else draw.normal(size=len(u))
    goal = ("size", "weighted", "largest", "minimize")[seed // 2 % 4]
    options = {"bipartite": True, "capacities": (dict(enumerate(left)), dict(enumerate(right))),
               "certificate": tmp_path / "proof", **({} if goal == "size" else {goal: True})}
    result = matchstream.match((u, v, weights), **options)

    size = None if goal == "weighted" else round(optimum(u, v, np.ones(len(u)), left, right))
    assert result.optimal and size in (None, result.size)
    if goal != "size":
        sign = -1 if goal == "minimize" else 1
        assert sign * result.weight == pytest.approx(optimum(u, v, sign * weights, left, right, size))
    assert matchstream.verify((u, v, weights), result, **options).optimal


def test_names_and_capacities_of_objects():
    bids = [("Ann Lee", ("paper", 1), 3), ("Ann Lee", "p,2", 1), ("Bob", ("paper", 1), 2), ("Cy", ("paper", 1), 5)]
    result = matchstream.match(bids, bipartite=True, minimize=True, perfect=True, capacities=({}, {("paper", 1): 2}))
    assert dict(result.pairs) == {"Ann Lee": "p,2", "Bob": ("paper", 1), "Cy": ("paper", 1)}
    assert (result.weight, result.lower_bound, result.perfect) == (8, 8, True)
    assert matchstream.match(bids, bipartite=True, largest=True, capacity=(2, 1)).weight == 6
    assert matchstream.match(bids, perfect=True).perfect is False
    with pytest.raises(matchstream.UsageError, match="pair of maps"):
        matchstream.match(bids, bipartite=True, capacities={"Bob": 2})


def test_reading_keywords(tmp_path):
    table = tmp_path / "ratings.txt"
    table.write_bytes(b"user~item~score\nZo\xeb~Zo\xeb~2\nAl~Bo~0\n")
    how = dict(delimiter="~", encoding="cp1252")
    assert sorted(matchstream.match(table, **how).pairs) == [("Al", "Bo"), ("Zo\u00eb", "Zo\u00eb")]
    assert matchstream.match(table, bipartite=False, **how).pairs == [("Al", "Bo")]
    assert matchstream.match(table, drop_zeros=True, **how).pairs == [("Zo\u00eb", "Zo\u00eb")]


def test_errors_and_notes_spell_options_as_keywords(tmp_path):
    with pytest.raises(matchstream.UsageError, match="largest=True seeks"):
        matchstream.match([(1, 2, 3)], largest=True, minimize=True)
    (tmp_path / "m.mtx").write_text("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0\n")
    assert "drop_zeros=True leaves" in " ".join(matchstream.match(tmp_path / "m.mtx").conversion["notes"])


def lexicographic_optimum(u, v, profits, loads, seeks_size):
    """The filled places, the size and the profit, each the most that those before it allow."""
    (least, most), edges = np.concatenate(loads).T, len(u)
    degrees = np.vstack([np.arange(len(loads[0]))[:, None] == u, np.arange(len(loads[1]))[:, None] == v]) * 1.0
    limits = [np.hstack([degrees, np.zeros((len(most),) * 2)]), np.hstack([-degrees, np.eye(len(most))])]
    room, best = [most, 0 * most], []
    for aim in (np.r_[0 * profits, 1 + 0 * most], np.r_[0 * profits + seeks_size, 0 * most], np.r_[profits, 0 * most]):
        best.append(-linprog(-aim, np.vstack(limits), np.hstack(room),
                             bounds=[(0, 1)] * edges + [(0, one) for one in least]).fun)
        limits.append(-aim)
        room.append(-round(best[-1]))
    return round(best[0]), round(best[1]), best[2]


@pytest.mark.parametrize("seed", range(96))
def test_minimums_equal_linear_programming(seed, tmp_path):
    draw = np.random.default_rng(seed)
    loads = [np.sort(draw.integers(0, (3, 5)[seed % 3 == 0], (count, 2))) for count in (24, 18)]
    u, v = np.nonzero(draw.random((24, 18)) < (0.08, 0.3, 0.8)[seed // 4 % 3])
    weights = draw.integers(-9, 4, len(u)).astype(float) if seed % 5 < 3 else draw.normal(size=len(u))
    goal = ("size", "weighted", "largest", "minimize")[seed % 4]
    options = {"bipartite": True, "capacities": tuple(loads), "certificate": tmp_path / "proof",
               **({} if goal == "size" else {goal: True})}
    result = matchstream.match((u, v, weights), **options, **({"edges_per_vertex": 1} if seed % 7 < 4 else {}))

    sign = -1 if goal == "minimize" else 1
    filled, size, profit = lexicographic_optimum(u, v, sign * weights, loads, goal != "weighted")
    assert result.optimal and result.short_of_minimums == np.concatenate(loads)[:, 0].sum() - filled
    assert goal == "weighted" or result.size == size
    assert goal == "size" or sign * result.weight == pytest.approx(profit)
    check = matchstream.verify((u, v, weights), result, **options)
    assert check.optimal and check.valid == (result.short_of_minimums == 0)


@pytest.mark.parametrize("goal", ["weighted", "largest", "minimize"])
def test_prices_are_a_dual_solution(goal):
    costs = np.random.default_rng(1).random((30, 45))
    u, v = np.indices(costs.shape).reshape(2, -1)
    result = pickle.loads(pickle.dumps(matchstream.match((u, v, costs.ravel()), bipartite=True, **{goal: True})))
    rows, columns = (np.array([side[i] for i in range(len(side))]) for side in result.prices)
    slack = (rows[:, None] + columns - costs) * (-1 if goal == "minimize" else 1)
    assert slack.min() > -1e-9 and max(slack[pair] for pair in result.pairs) < 1e-9
    assert rows.sum() + columns.sum() == pytest.approx(result.weight)


def test_prices_of_odd_sets_and_objects():
    result = matchstream.match([("a", "b", 7), ("b", ("c",), 7), ("a", ("c",), 7)], weighted=True)
    assert result.prices == {"a": 0, "b": 0, ("c",): 0}
    assert [(one.price, one.parent, len(one.vertices)) for one in result.odd_sets] == [(7, None, 3)]


def test_forbidden_pairs_and_listed_capacities():
    bids = [("left", "right", 9), ("left", "x,y", 1), (2, "right", 3)]
    assert matchstream.match(bids, bipartite=True, weighted=True, forbid=[("left", "right")]).weight == 4
    assert matchstream.match(bids, bipartite=True, weighted=True, forbid=[]).weight == 9
    assert matchstream.match(bids, bipartite=True, weighted=True, at_least=(1, 0)).weight == 4
    assert matchstream.match([(0, 1), (0, 2), (1, 2)], capacities=[2, 2, 2]).size == 3
    assert matchstream.match([(0, 0), (1, 0)], bipartite=True, capacities=(None, np.array([2]))).size == 2


def test_isolated_nodes_and_empty_rows_are_not_matched():
    graph = networkx.Graph([("a", "b")])
    assert matchstream.match(graph, perfect=True).perfect
    graph.add_node("c")
    assert matchstream.match(graph, perfect=True).perfect is False
    assert matchstream.match(graph, perfect=True, capacities={"a": 1}).perfect is False
    assert matchstream.match(graph, perfect=True, capacities={"c": 0}).perfect
    matrix = scipy.sparse.csr_matrix([[1, 0, 0], [0, 0, 0]])
    assert matchstream.match(matrix, perfect=True).perfect is False
    assert matchstream.match(matrix, perfect=True, capacities=([1, 0], None)).perfect


@pytest.mark.parametrize("goal", [{}, {"minimize": True}, {"bipartite": True, "capacity": 2}])
def test_a_certificate_changes_no_pair(goal, tmp_path):
    draw = np.random.default_rng(2)
    nodes = [*range(-20, 40), *(f"n{i}" for i in range(40)), *((i, "é") for i in range(30)), "007", 2**70]
    edges = [(nodes[u], nodes[v], 1 + w % 2) for u, v, w in draw.integers(len(nodes), size=(500, 3))]
    assert matchstream.match(edges, **goal).pairs == matchstream.match(edges, **goal, certificate=tmp_path / "p").pairs
