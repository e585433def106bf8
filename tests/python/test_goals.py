"""The goals, against SciPy's linear programming, which is exact on bipartite graphs."""
import numpy as np
import pytest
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
