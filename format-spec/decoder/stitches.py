"""What a chunk shares with others (pipeline.md, "Stitches")."""

from entropy import Models, RangeDecoder, rising, unzigzag, wrap
from errors import require
from mesh import Mesh
from results import NONE, Digest


def listing(mesh: Mesh) -> list[int]:
    count = len(mesh.positions)
    plain, squares = [0] * count, [0] * count
    for face in mesh.faces:
        for k, v in enumerate(face if len(face) >= 3 else []):
            p, n = face[k - 1], face[(k + 1) % len(face)]
            plain[v], squares[v] = wrap(plain[v] + n - p), wrap(squares[v] + n * n - p * p)

    def successor(v: int) -> int:
        """A number that is no vertex stands for none."""
        if plain[v] == 0:
            return -1
        quotient = abs(squares[v]) // abs(plain[v]) * (-1 if (squares[v] < 0) != (plain[v] < 0) else 1)
        return (quotient + plain[v]) // 2

    listed: dict[int, None] = {}
    for start in range(count):
        v = start if plain[start] else -1
        while 0 <= v < count and v not in listed:
            listed[v] = None
            v = successor(v)
    return [*listed, *(v for v in range(count) if v not in listed)]


class Table:
    """The vertices, or the rows of an indexed attribute, of all chunks so far."""

    def __init__(self) -> None:
        self.count = 0
        self.seams: list[int] = []  # The item of each seam number.

    def add(self, coder: RangeDecoder | None, places: list[int], result: Digest) -> tuple[list[int], list[int]]:
        """Takes a chunk's items, by their places. Gives the number of each in the table, and those that are new."""
        quotes, shared = {}, []
        if coder:
            models, quoted, last, stitches = Models(coder), 0, 0, []
            for place in rising(coder, len(places)):
                quoted = models.bit("quotes", quoted)
                if quoted:
                    last = (last + unzigzag(models.number("step"))) % 2**32
                    require(last < len(self.seams), "a seam number is not there")
                    quotes[places[place]] = self.seams[last]
                else:
                    shared.append(places[place])
                stitches += [place, last if quoted else NONE]
            result.add(stitches)
        new = [item for item in range(len(places)) if item not in quotes]
        numbers = quotes | {item: self.count + k for k, item in enumerate(new)}
        self.count += len(new)
        self.seams += [numbers[item] for item in shared]
        return [numbers[item] for item in range(len(places))], new
