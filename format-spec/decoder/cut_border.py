"""The triangles of the surface (cut-border.md)."""

from collections import deque
from dataclasses import dataclass

from entropy import Bits, Bytes, huffman_list
from errors import require

DEAD = -1
FORWARD, BACKWARD, BORDER, SPLIT_FORWARD, SPLIT_BACKWARD, UNION, NONE = range(7)
Triple = tuple[int, int, int]


@dataclass
class Entry:
    vertex: int
    behind: int


class CutBorder:
    """Decodes a stream into `triangles`, and the `parents` of each vertex."""

    def __init__(self, data: bytes, triangles: int, most_entries: int, most_parts: int) -> None:
        stream = Bytes(data)
        symbols = huffman_list(stream, 3 * triangles)
        self.indices = Bits(stream.rest())
        self.triangles: list[Triple] = []
        self.parents: list[Triple] = []
        self.stack: list[deque[Entry]] = []
        for symbol in symbols:
            run, operation = symbol >> 3, symbol & 7
            require(run <= 15 and operation <= NONE and (operation != NONE or run == 15), "an unknown symbol")
            if not self.stack:
                self.start_component()
            for _ in range(run):
                self.new_vertex()
            entries = sum(map(len, self.stack)) + (operation in (SPLIT_FORWARD, SPLIT_BACKWARD, UNION))
            if operation == BORDER:
                self.border()
            elif operation != NONE:
                self.connect(operation)
            require(entries <= most_entries, "the cut-border is longer than announced")
            require(len(self.stack) <= max(most_parts, 1), "the cut-border has more parts than announced")
        require(not self.stack, "the cut-border stays open")
        self.indices.finish()

    def start_component(self) -> None:
        p, q, r = range(len(self.parents), len(self.parents) + 3)
        self.parents += [(u, u, u) for u in (max(p - 1, 0), p, q)]
        self.triangles.append((p, q, r))
        self.stack.append(deque([Entry(p, r), Entry(q, p), Entry(r, q)]))

    def new_vertex(self) -> None:
        part = self.stack[-1]
        a, b, x = part[-1], part[0], len(self.parents)
        self.parents.append((a.vertex, b.vertex, a.behind))
        self.triangles.append((x, b.vertex, a.vertex))
        a.behind = b.vertex
        part.append(Entry(x, a.vertex))

    def border(self) -> None:
        part = self.stack[-1]
        part[-1].behind = DEAD
        if part[-2].behind == DEAD:
            part.pop()
        if part[0].behind == DEAD:
            part.popleft()
        if len(part) < 2:
            self.stack.pop()
        else:
            part.rotate(-1)

    def connect(self, operation: int) -> None:
        """Makes a triangle on the gate with a vertex `x` that is on the cut-border already."""
        part = self.stack[-1]
        a, b, n = part[-1], part[0], len(part)
        a.behind = b.vertex
        if operation == FORWARD:
            require(n >= 3 and b.behind != DEAD, "nothing to connect forward to")
            part.popleft()
            x = part[0]
            if n == 3 and x.behind != DEAD:
                self.stack.pop()
        elif operation == BACKWARD:
            require(n >= 3 and part[-2].behind != DEAD, "nothing to connect backward to")
            part.pop()
            x = part[-1]
            x.behind = a.vertex
        elif operation == UNION:
            depth, i = self.indices.gamma(), self.indices.gamma()
            require(depth + 2 <= len(self.stack) and i < len(self.stack[-2 - depth]), "nothing to unite with")
            other = self.stack.pop(-2 - depth)
            other.rotate(-i)
            x = other[0]
            part.extendleft(reversed([*other, Entry(x.vertex, a.vertex)]))
        else:
            s = self.indices.gamma() + 1
            require(s <= (n - 1) // 2, "a split takes the larger part")
            if operation == SPLIT_FORWARD:
                x = part[s]
                self.stack.append(deque([*(part.popleft() for _ in range(s)), Entry(x.vertex, a.vertex)]))
            else:
                x = part[n - 1 - s]
                self.stack.append(deque(reversed([part.pop() for _ in range(s + 1)])))
                part.append(Entry(x.vertex, a.vertex))
        self.triangles.append((x.vertex, b.vertex, a.vertex))
