"""Writes uniformly random edges as text: labels.py KIND VERTICES EDGES FILE. Every kind gives the same graph."""
import sys

import numpy as np

BATCH = 1 << 18


def labels_of(kind: str, vertices: int) -> list[bytes]:
    """Small integers, 64-bit ids, or names of 25 bytes."""
    if kind == "small":
        return [b"%d" % vertex for vertex in range(vertices)]
    ids = np.random.default_rng(1).integers(0, 2**63, vertices).tolist()
    return [b"%d" % number if kind == "ids" else b"customer-%016x" % number for number in ids]


def write(kind: str, vertices: int, edges: int, path: str) -> None:
    labels = labels_of(kind, vertices)
    random = np.random.default_rng(2)
    with open(path, "wb") as file:
        for first in range(0, edges, BATCH):
            pairs = random.integers(0, vertices, (min(BATCH, edges - first), 2)).tolist()
            file.write(b"".join(b"%s %s\n" % (labels[u], labels[v]) for u, v in pairs))


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
