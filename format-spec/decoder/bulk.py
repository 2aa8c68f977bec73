"""The attributes of a chunk by the bulk method (bulk.md)."""

from itertools import accumulate, pairwise

from bands import Rows, read_table
from container import Header, Section
from entropy import Bytes
from errors import require, utf8
from fast import Point
from mesh import Attribute, Mesh, Row
from results import NONE, Digest
from sites import Ground, Sites
from tans import Tans
from wedges import Wedges


def read_attributes(section: Section, header: Header, chunk: Mesh, points: list[Point]) -> Digest:
    """Gives the welded `chunk` its attributes, and parts its vertices."""
    seams, result = section.streams.get("seams"), Digest()
    wedges = Wedges(Ground(chunk.faces, points), seams)
    for numbers in [wedges.of_corner, *(sites for sites, _ in wedges.groupings[2:])] if seams else []:
        result.add(numbers)
    sites, firsts = wedges.groupings[wedges.of_vertices]
    require(len(firsts) == section.vertices, "the wedges give other vertices than announced")
    if wedges.of_vertices:
        chunk.positions = [chunk.positions[wedges.vertices[wedge]] for wedge in firsts]
        chunk.faces = [[sites[wedges.of_corner[k]] for k in corners] for corners in wedges.ground.faces]
    else:
        firsts = sorted(firsts, key=wedges.vertices.__getitem__)
    holders = {"vertex": firsts, "corner": wedges.of_corner, "face": list(range(len(chunk.faces)))}

    stream = Bytes(section.stream("attributes"))
    for template in header.mesh.attributes:
        a, items = template.emptied(), holders[template.domain]
        rows = len(items) if a.layout == "direct" else stream.varint(3 * 2**30)
        size = 64 if a.type == "text" else int(a.type[1:]) // 8
        header.data_left -= rows * a.width * size + (0 if a.layout == "direct" else 4 * len(items))
        require(header.data_left >= 0, "the attributes are larger than announced")
        block = Block(stream.block(), a, rows)
        block.read(wedges, items)
        header.data_left -= sum(len(text) for row in a.table for text in row if isinstance(text, bytes))
        require(header.data_left >= 0, "the attributes are larger than announced")
        chunk.attributes.append(a)
        result.add([block.result.value], 64)
    stream.finish()
    return result


class Block:
    def __init__(self, data: bytes, attribute: Attribute, rows: int) -> None:
        self.stream, self.attribute, self.rows, self.result = Bytes(data), attribute, rows, Digest()

    def read(self, wedges: Wedges, holders: list[int]) -> None:
        """`holders` has the wedge or the face of each item."""
        a, rows = self.attribute, self.rows
        a.items = [[item] for item in range(len(holders))]
        if a.layout == "direct" and a.type == "text":
            a.table = self.line(rows)
            return self.stream.finish()
        if a.domain == "face":
            sites, site_of = Sites.faces(wedges.ground), holders
        else:
            grouping = self.stream.byte()
            require(grouping < len(wedges.groupings), "a grouping is not there")
            sites, site_of = wedges.sites(grouping), wedges.groupings[grouping][0]
            require(len(sites.parents) <= len(holders) + len(wedges.vertices) - len(wedges.corners), "too many sites")

        if a.layout == "direct":
            values = self.table(sites, a.type, a.width)[0]
            a.table = [values[site_of[holder]] for holder in holders]
        elif a.layout == "indexed" and a.type != "text" and a.width <= 4:
            values, cells = self.table(sites, a.type, a.width)
            held, sources = self.sharing(site_of, cells)
            require(len(sources) <= rows, "more rows are used than there are")
            a.items = [[] if held[holder] == NONE else [held[holder]] for holder in holders]
            a.table = [*(values[site] for site in sources), *self.line(rows - len(sources))]
        else:
            values = self.table(sites, "u32", 1)[0]
            labels = [values[site_of[holder]][0] for holder in holders]
            if a.layout == "indexed":
                require(max(labels, default=0) <= rows, "an item names a row that is not there")
                a.items = [[n - 1] if n else [] for n in labels]
            else:
                require(sum(labels) == rows, "the lists do not add up to the rows")
                a.items = [list(range(start, end)) for start, end in pairwise(accumulate(labels, initial=0))]
            a.table = self.line(rows)
        return self.stream.finish()

    def table(self, sites: Sites, type_name: str, width: int) -> tuple[Rows, Rows]:
        if not sites.parents:
            return [], []
        values, cells = read_table(self.stream, sites, type_name, width)
        self.result.add((number for row in values for number in row), int(type_name[1:]))
        return values, cells

    def line(self, rows: int) -> list[Row]:
        a, texts = self.attribute, [b""]
        if a.type != "text":
            return list(self.table(Sites.line(rows), a.type, a.width)[0])
        for _ in range(rows * a.width):
            shared = self.stream.byte()
            require(shared <= len(texts[-1]), "a string shares more than the one before has")
            texts.append(utf8(texts[-1][:shared] + self.stream.block()))
            self.result.add_bytes(texts[-1])
        return [texts[at : at + a.width] for at in range(1, len(texts), a.width)]

    def sharing(self, site_of: list[int], cells: Rows) -> tuple[list[int], list[int]]:
        """The row of each holder, and the site whose values each row has."""
        byte = self.stream.byte()
        require(byte in (0, 1, 3), "rows are shared in an unknown way")
        if byte == 0:
            return site_of, list(range(len(cells)))
        coder, latest = Tans(self.stream.block(), 15), 0
        sources: list[int] = []

        def new_row(site: int) -> int:
            sources.append(site)
            return len(sources) - 1

        def row(context: int, offer: int, site: int) -> int:
            nonlocal latest
            latest = min(coder.symbol(context + latest), 3)
            if latest < 3:
                return new_row(site) if latest == 0 else offer if latest == 1 else NONE
            distance = coder.number(8)
            require(distance < len(sources), "a row is not there")
            return len(sources) - 1 - distance

        unusual = set(coder.rising(9, len(cells)))
        own: list[int] = []
        by_cells: dict[tuple[int, ...], int] = {}
        for site, key in enumerate(map(tuple, cells)):
            offer = NONE if site in unusual else by_cells.get(key) if byte == 3 else None
            own.append(new_row(site) if offer is None else row(0, offer, site))
            by_cells[key] = own[site]
        held = [own[site] for site in site_of]
        for holder in coder.rising(12, len(held)):
            held[holder] = own[site_of[holder]] = row(4, own[site_of[holder]], site_of[holder])
        coder.finish()
        self.result.add(held)
        return held, sources
