"""Links, and sites with their parents (bulk.md)."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from fast import Point
from mesh import turned

# The sites a, b and c, and their count.
Parents = tuple[int, int, int, int]


def in_line(s: int) -> Parents:
    return max(s - 1, 0), max(s - 2, 0), max(s - 3, 0), 3


def alone(a: int, count: int) -> Parents:
    return max(a, 0), max(a, 0), max(a, 0), count


class Ground:
    """Faces, their points and their links."""

    def __init__(self, faces: list[list[int]], points: list[Point]) -> None:
        self.points = points
        self.faces = [range(a, b) for a, b in pairwise(accumulate(map(len, faces), initial=0))]
        self.vertex = [vertex for face in faces for vertex in face]
        self.next = [k for corners in self.faces for k in turned(corners, 1)]
        self.prev = [k for corners in self.faces for k in turned(corners, -1)]
        self.behind: list[int | None] = []
        entries: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for k, u in enumerate(self.vertex):
            v = self.vertex[self.next[k]]
            self.behind.append(next((corner for corner, end in entries[v] if end == u), None))
            if self.behind[k] is None:
                entries[u] = [(k, v), *entries[u][:1]]


@dataclass
class Sites:
    parents: list[Parents]
    ground: Ground | None = None
    # Only for sites that are made of wedges: the vertex of each, and the site of each corner.
    vertices: list[int] | None = None
    of_corner: list[int] = field(default_factory=list)

    @staticmethod
    def line(count: int) -> "Sites":
        return Sites([in_line(s) for s in range(count)])

    @staticmethod
    def faces(ground: Ground) -> "Sites":
        face_of, parents = [face for face, corners in enumerate(ground.faces) for _ in corners], []
        for s, corners in enumerate(ground.faces):
            near = [face_of[e] for e in (ground.behind[k] for k in corners) if e is not None and face_of[e] < s]
            parents.append((min(near), max(near), min(near), 3) if near else alone(s - 1, 0))
        return Sites(parents, ground)
