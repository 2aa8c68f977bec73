"""The decoded mesh. Floats are kept as bit patterns, so that no NaN loses its payload."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

Row = Sequence[int] | Sequence[bytes]


@dataclass
class Attribute:
    domain: str
    role: str
    type: str
    layout: str
    width: int
    name: bytes = b""
    table: list[Row] = field(default_factory=list)
    # The rows that each item has: one if direct, one or none if indexed, any number in a list.
    items: list[list[int]] = field(default_factory=list)

    def select(self, items: Iterable[int]) -> None:
        self.items = [self.items[item] for item in items]

    def renumber_rows(self, numbers: list[int]) -> None:
        self.table = [self.table[row] for row in inverse(numbers)]
        self.items = [[numbers[row] for row in rows] for rows in self.items]

    def emptied(self) -> "Attribute":
        return replace(self, table=[], items=[])


@dataclass
class Element:
    count: int
    columns: list[Attribute]
    name: bytes = b""


@dataclass
class Mesh:
    bits: int
    positions: list[Sequence[int]] = field(default_factory=list)
    faces: list[list[int]] = field(default_factory=list)
    attributes: list[Attribute] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    metadata: list[tuple[bytes, bytes]] = field(default_factory=list)

    def indexed(self) -> list[Attribute]:
        return [attribute for attribute in self.attributes if attribute.layout == "indexed"]

    def select_faces(self, faces: list[int], firsts: list[int] | None = None) -> None:
        """Keeps these faces in this order, each turned to start at its entry in `firsts`."""
        starts = list(accumulate(map(len, self.faces), initial=0))
        turns = [(face, firsts[face] if firsts else 0) for face in faces]
        corners = [c for face, first in turns for c in turned(range(starts[face], starts[face + 1]), first)]
        self.faces = [turned(self.faces[face], first) for face, first in turns]
        for attribute in self.attributes:
            if attribute.domain != "vertex":
                attribute.select(faces if attribute.domain == "face" else corners)


def turned(cycle: Sequence[int], first: int) -> list[int]:
    return [*cycle[first:], *cycle[:first]]


def inverse(numbers: list[int]) -> list[int]:
    """The items, sorted by their numbers. This inverts a permutation."""
    return sorted(range(len(numbers)), key=numbers.__getitem__)


def is_permutation(numbers: list[int]) -> bool:
    return sorted(numbers) == list(range(len(numbers)))
