"""Wedges, groupings and their parents, and the diagonals of polygons (bulk.md)."""

from entropy import Bytes
from errors import require
from singles import creases
from sites import Ground, Parents, Sites, alone, in_line
from tans import Tans


class Wedges:
    def __init__(self, ground: Ground, data: bytes | None) -> None:
        self.ground, self.of_vertices, count, coder = ground, 0, 1, None
        if data is not None:
            stream = Bytes(data)
            stream.varint()
            count, ids = divmod(stream.byte(), 16)
            self.of_vertices, self.creases = ids % 8, creases(ground) if ids >= 8 else []
            require(2 <= count <= 8 and self.of_vertices < count, "a grouping is not there")
            coder = Tans(stream.rest(), 160)
        self.on_seams = set(coder.rising(157, len(ground.points)) if coder else [])
        self.of_corner: list[int] = []
        # For each wedge: its vertex, its siblings, and its first corner if it has one.
        self.vertices: list[int] = []
        self.siblings: list[list[int]] = []
        self.corners: list[int] = []
        own: list[list[int]] = [[] for _ in ground.points]
        for k, v in enumerate(ground.vertex):
            wedge = self.at_seam(coder, k, own[v]) if coder and own[v] and v in self.on_seams else [*own[v], None][0]
            if wedge is None:
                wedge = len(self.corners)
                self.corners.append(k)
                self.vertices.append(v)
                self.siblings.append(own[v])
                own[v] = [wedge, *own[v]]
            self.of_corner.append(wedge)
        self.vertices += [v for v, wedges in enumerate(own) if not wedges]
        self.siblings += [[] for wedges in own if not wedges]
        # For each grouping, the site of each wedge and the first wedge of each site.
        self.groupings: list[tuple[list[int], list[int]]] = []
        for _ in range(count):
            self.add_grouping(coder)
        if coder:
            coder.finish()

    def at_seam(self, coder: Tans, k: int, own: list[int]) -> int | None:
        ground = self.ground

        def wedge(corner: int) -> int | None:
            return self.of_corner[corner] if corner < k else None

        def side(e: int | None, far: int, ahead: bool) -> tuple[int | None, int]:
            if e is None:
                return None, 3
            near, beyond = (wedge(ground.next[e]), wedge(e)) if ahead else (wedge(e), wedge(ground.next[e]))
            if wedge(far) is None:
                return near, int(ground.vertex[far] in self.on_seams)
            return near, 0 if wedge(far) == beyond else 2

        before = ground.prev[k]
        ahead = (*side(ground.behind[k], ground.next[k], True), k)
        back = (*side(ground.behind[before], before, False), before)
        first, second = (back, ahead) if back[1] < ahead[1] else (ahead, back)
        clue = 3 * self.creases[first[2]] + self.creases[second[2]] if self.creases else len(own) == 1
        s, choices = coder.symbol(16 * clue + 4 * first[1] + second[1]), [None, first[0], second[0], *own]
        require(s == 0 or (s < len(choices) and choices[s] is not None), "a wedge is not there")
        return choices[s]

    def add_grouping(self, coder: Tans | None) -> None:
        number, fresh = len(self.groupings), True
        earlier_firsts = set(self.groupings[-1][1]) if number > 2 else None
        sites: list[int] = []
        firsts: list[int] = []
        for wedge, siblings in enumerate(self.siblings):
            s = int(bool(siblings) and number == 0)
            if coder and siblings and number >= 2:
                precedent = 0 if earlier_firsts is None else 1 + (wedge in earlier_firsts)
                s = coder.symbol(144 + 4 * precedent + 2 * fresh + (len(siblings) == 1))
                fresh = s == 0
            require(s == 4 or s <= min(len(siblings), 3), "a sibling is not there")
            site = len(firsts) - coder.number(156) if coder and s == 4 else sites[siblings[s - 1]] if s else len(firsts)
            require(site >= 0, "a site is not there")
            firsts += [wedge] * (site == len(firsts))
            sites.append(site)
        self.groupings.append((sites, firsts))

    def sites(self, grouping: int) -> Sites:
        of_wedge, firsts = self.groupings[grouping]
        of_corner = [of_wedge[wedge] for wedge in self.of_corner]
        parents = [
            parents_at(self.ground, of_corner, s, self.corners[wedge]) if wedge < len(self.corners) else in_line(s)
            for s, wedge in enumerate(firsts)
        ]
        return Sites(parents, self.ground, [self.vertices[wedge] for wedge in firsts], of_corner)


def parents_at(ground: Ground, site: list[int], s: int, k: int) -> Parents:
    after, before = ground.next, ground.prev

    def gate(start: int, end: int, at_start: bool) -> Parents:
        a, b, e = site[start], site[end], ground.behind[start]
        if e is not None:
            c = site[after[after[e]] if at_start else before[e]]
            if site[e] == b and site[after[e]] == a and c < s:
                return a, b, c, 3
        return a, b, a, 2

    n, p = after[k], before[k]
    if site[n] < s and site[p] < s:
        if after[n] == p:
            return gate(n, p, False)
        return (site[n], site[p], site[before[p]], 3) if site[before[p]] < s else (site[n], site[p], site[n], 2)
    if site[n] < s:
        return gate(n, after[n], False) if site[after[n]] < s else alone(site[n], 1)
    if site[p] < s:
        return gate(before[p], p, True) if site[before[p]] < s else alone(site[p], 1)
    return alone(s - 1, 0)


def diagonals(data: bytes, ground: Ground, longest: list[int]) -> dict[int, int]:
    """The opposite of each corner that faces a diagonal. `longest` has each triangle's corner by that rule."""
    stream, vertex = Bytes(data), ground.vertex
    measures = stream.varint(1)
    named = [(stream.varint(len(vertex) - 1), stream.varint(len(vertex) - 1)) for _ in range(stream.varint())]
    coder, hints, pairs = Tans(stream.rest(), 192), [0] * len(vertex), []
    for corners, facing in zip(ground.faces, longest, strict=True):
        edges = [ground.behind[k] for k in corners]
        told, own = [0 if e is None else hints[e] for e in edges], (facing + 1) % 3 if measures else 0
        s = coder.symbol(3 * (16 * told[2] + 4 * told[0] + told[1]) + own)
        require(s < 8, "a triangle has three edges")
        for i, k in enumerate(corners):
            hints[k] = 1 if s else 3 if i == own or told.count(0) == 1 else 2
        for i, (k, e) in enumerate(zip(corners, edges, strict=True)):
            require(not s >> i & 1 or told[i] > 0, "a diagonal has one side")
            if s >> i & 1 and e is not None:
                pairs.append((ground.prev[k], ground.prev[e]))
                hints[e - e % 3 : e - e % 3 + 3] = [1, 1, 1]
    coder.finish()
    for c, o in named:
        ends = [(vertex[ground.next[one]], vertex[ground.prev[other]]) for one, other in ((c, o), (o, c))]
        require(c // 3 != o // 3 and all(a == b for a, b in ends), "a named diagonal is no edge")
    opposite = {c: o for pair in pairs + named for c, o in (pair, pair[::-1])}
    require(len(opposite) == 2 * len(pairs + named), "an edge is a diagonal twice")
    return opposite
