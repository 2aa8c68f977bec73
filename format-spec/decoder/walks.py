"""The order in which rows are coded, and their parents (attributes.md, "Walks")."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from mesh import turned
from surface import Surface


@dataclass
class Site:
    a: int | None = None
    b: int | None = None
    c: int | None = None
    in_line: bool = False
    met: int = -1  # The corner where it was met, or for the domain of faces its face.
    corners: list[int] = field(default_factory=list)


@dataclass
class Walk:
    domain: str
    surface: Surface | None
    sites: list[Site] = field(default_factory=list)
    site_of: dict[int, int] = field(default_factory=dict)  # For each item of the domain.

    def add(self, site: Site, items: list[int]) -> None:
        self.site_of.update((item, len(self.sites)) for item in items)
        self.sites.append(site)


def line(count: int, period: int) -> Walk:
    walk = Walk("element", None)
    for s in range(count):
        a, b = (parent if parent >= 0 else None for parent in (s - period, s - 2 * period))
        walk.add(Site(a, b, b, in_line=True), [s])
    return walk


def spread(surface: Surface, joins: dict[int, int]) -> Iterator[tuple[int, int | None, list[int]]]:
    """Each face, its gate, and its corners from the gate on."""
    met = set()
    for start in range(len(surface.faces)):
        queue: deque[tuple[int, int | None]] = deque([] if start in met else [(start, None)])
        met.add(start)
        while queue:
            face, gate = queue.popleft()
            corners = surface.faces[face]
            yield face, gate, turned(corners, 0 if gate is None else gate - corners[0])
            for k in corners:
                if k in joins and surface.face[joins[k]] not in met:
                    met.add(surface.face[joins[k]])
                    queue.append((surface.face[joins[k]], joins[k]))


def face_walk(surface: Surface) -> Walk:
    walk = Walk("face", surface)
    for face, gate, corners in spread(surface, surface.across):
        beyond = [surface.face[surface.across[k]] for k in corners if gate is not None and k in surface.across]
        a, b, *_ = *(walk.site_of[other] for other in beyond if other in walk.site_of), None, None
        walk.add(Site(a, b, met=face), [face])
    return walk


def wedge(surface: Surface, joins: dict[int, int], start: int) -> list[int]:
    corners = {start}
    k = start
    while surface.prev[k] in joins and (k := joins[surface.prev[k]]) not in corners:
        corners.add(k)
    k = start
    while k in joins and (k := surface.next[joins[k]]) not in corners:
        corners.add(k)
    return sorted(corners)


def corner_walk(domain: str, surface: Surface, joins: dict[int, int]) -> Walk:
    walk = Walk(domain, surface)
    known = walk.site_of
    for _, gate, corners in spread(surface, joins):
        behind = None if gate is None else known.get(surface.prev[joins[gate]])
        for step, k in enumerate(corners):
            if k in known:
                continue
            p, n = surface.prev[k], surface.next[k]
            if step < 2:
                site = Site(known[p] if step else None)
            elif len(corners) == 3:
                site = Site(known[p], known[n], behind)
            elif n in known:
                site = Site(known[p], known[n], known[surface.prev[p]])
            elif step == 2:
                site = Site(known[p], known[corners[0]], behind, in_line=True)
            else:
                site = Site(known[p], known[corners[0]], known[surface.prev[p]])
            site.met = k
            site.corners = surface.corners_of[surface.vertex[k]] if domain == "vertex" else wedge(surface, joins, k)
            walk.add(site, site.corners)
    return walk


def vertex_walk(surface: Surface) -> Walk:
    walk = corner_walk("vertex", surface, surface.across)
    walk.site_of = {surface.vertex[site.met]: s for s, site in enumerate(walk.sites)}
    for vertex, corners in enumerate(surface.corners_of):
        if not corners:
            walk.add(Site(), [vertex])
    return walk
