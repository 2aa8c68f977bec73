"""One numbering of the order stream (order.md, "A numbering" and "The walk")."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence

from entropy import Models, RangeDecoder
from errors import require

NEXT, JUMP_IN_BASE, JUMP_IN_FRONT = 11, 12, 13
Neighbours = list[tuple[int, int]]  # Items with their relations.


class Items:
    """What is numbered: vertices, faces or rows."""

    count: int
    keys: int

    def key(self, which: int) -> Sequence[Sequence[float]]:
        """This key of every item."""
        raise NotImplementedError

    def visit(self, item: int) -> Neighbours:
        raise NotImplementedError

    def state(self, item: int) -> int:
        return 0


class Remaining:
    """A list that loses its items while the others keep their places."""

    def __init__(self, coder: RangeDecoder, items: Iterable[int]) -> None:
        self.models, self.cursor, self.last_length = Models(coder), 0, 0
        self.items = list(items)
        self.place = {item: place for place, item in enumerate(self.items)}
        self.places = list(range(len(self.items)))

    def append(self, item: int) -> None:
        if item not in self.place:
            self.place[item] = len(self.items)
            self.places.append(len(self.items))
            self.items.append(item)

    def remove(self, item: int) -> None:
        del self.places[bisect_left(self.places, self.place[item])]

    def next(self) -> int:
        return self.items[self.places[bisect_left(self.places, self.cursor) % len(self.places)]]

    def distance(self, item: int) -> int:
        if item not in self.place:
            return 0
        return 1 + sum(limit <= self.place[item] - self.cursor for limit in (-8, 0, 2, 8))

    def jump(self, again: bool) -> int:
        j = self.models.residual(max(2 * self.last_length, 4), self.last_length, again)
        self.last_length = min((abs(j).bit_length() + 1) // 2, 16)
        at = bisect_left(self.places, self.cursor) + j
        require(0 <= at < len(self.places), "a jump leaves its list")
        return self.items[self.places[at]]


class OrderWalk:
    def __init__(self, coder: RangeDecoder, items: Items, base: list[int]) -> None:
        self.models, self.items = Models(coder), items
        self.base, self.front = Remaining(coder, base), Remaining(coder, [])
        self.ways, self.hits = (NEXT, NEXT), 2**32 - 1
        self.near: Neighbours = []
        self.visited: dict[int, None] = {}  # A set that keeps its order.
        for _ in base:
            following = self.base.next()
            item, way = self.choose(following)
            self.ways, self.hits = (way, self.ways[0]), (2 * self.hits + (item == following)) % 2**32
            self.take(item, way)

    def choose(self, following: int) -> tuple[int, int]:
        context = "steps", self.ways, any(x == following for x, _ in self.near)
        offered = set()
        if self.hits.bit_count() > 24:
            if self.models.bit(context, 0):
                return following, NEXT
            offered.add(following)
        for x, r in self.near:
            if x not in offered and self.models.bit(r, self.ways[0], self.items.state(x), self.front.distance(x)):
                return x, r
            offered.add(x)
        if following not in offered and self.models.bit(context, 1):
            return following, NEXT
        way, within = (JUMP_IN_FRONT, self.front) if self.models.bit(context, 2) else (JUMP_IN_BASE, self.base)
        return within.jump(self.ways[0] == way), way

    def take(self, item: int, way: int) -> None:
        self.base.cursor = self.base.place[item]
        self.base.remove(item)
        if item in self.front.place:
            if way >= NEXT or abs(self.front.place[item] - self.front.cursor) < 16:
                self.front.cursor = self.front.place[item]
            self.front.remove(item)
        self.visited[item] = None
        older = [(x, 8 if r < 4 else 9 if r < 8 else 10) for x, r in self.near if x not in self.visited and r < 10]
        self.near = [(x, r) for x, r in self.items.visit(item) if x not in self.visited] + older[:16]
        for x, r in self.near:
            if r < 4:
                self.front.append(x)


def numbering(coder: RangeDecoder, items: Items) -> list[int]:
    """The final number of each item."""
    models, following = Models(coder), 0
    numbers: list[int] = []
    while left := items.count - len(numbers):
        first = following + models.number("gaps")
        count = models.number("runs") or left
        require(count <= left and first + count < 2**32, "a run of numbers is too long")
        numbers += range(first, first + count)
        following = first + count + 1

    choice = coder.digit(2 * items.keys + 1)
    if choice == 2 * items.keys:
        rest, order = list(range(items.count)), []
        while rest:
            p = coder.uniform(len(rest))
            items.visit(rest[p])
            order.append(rest[p])
            rest[p] = rest[-1]
            rest.pop()
    else:
        key = items.key(choice // 2)
        base = sorted(range(items.count), key=lambda item: tuple(key[item]))
        order = list(OrderWalk(coder, items, base[:: -1 if choice % 2 else 1]).visited)
    return [number for _, number in sorted(zip(order, numbers, strict=True))]
