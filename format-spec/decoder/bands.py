"""Tables of the bulk method (bands.md). At level `fast` no site has a twin."""

import math
import sys

import singles
from entropy import Bytes, unzigzag, wrap
from errors import require
from reals import pack, value
from sites import Parents, Sites, in_line
from tans import Tans

Rows = list[list[int]]


class Rule:
    def __init__(self, stream: Bytes, sites: Sites, columns: int, chained: bool) -> None:
        kind, self.chained, self.numbers = stream.byte(), chained, columns
        require(kind <= 2, "a rule is unknown")
        self.fixed = [256 * wrap(stream.byte(), 8) for _ in range(2)] if kind == 0 else [0, 0]
        self.weights = singles.unfolded(sites) if kind == 1 else None
        self.constant = [wrap(stream.signed(), 32) for _ in range(columns)] if kind == 2 else None
        self.needs_c = kind == 1 or self.fixed[1] < 0

    def guess(self, rows: Rows, s: int, parents: Parents, mirrored: bool) -> list[int]:
        if self.constant:
            return self.constant
        a, b, c, count = parents
        fixed = self.fixed if count == 3 else [2048 if count == 2 and self.fixed[0] else 0, 0]
        along, across = self.weights[s] if self.weights else fixed
        edge, back = ([wrap(x - y, 32) for x, y in zip(rows[other], rows[a], strict=True)] for other in (b, c))
        if len(edge) == 2 and count == 2:
            back = [wrap(x, 32) for x in ((-edge[1], edge[0]) if mirrored else (edge[1], -edge[0]))]
        return [x + (along * y + across * z + 2048 >> 12) for x, y, z in zip(rows[a], edge, back, strict=True)]

    def restore(self, guess: list[int], residual: list[int]) -> list[int]:
        for k in range(1, min(len(residual), 3) if self.chained else 0):
            residual[k] += residual[k - 1]
        return [wrap(x + y, 32) for x, y in zip(guess, residual, strict=True)]


class Aim:
    needs_c, numbers = False, 2

    def __init__(self, byte: int, sites: Sites, radius: int) -> None:
        self.radius, self.carry = radius, byte // 16
        require(byte % 8 <= 4 and self.carry <= 2, "an aim is unknown")
        self.normals = singles.normals(sites, byte % 8, -radius if byte & 8 else radius)

    def guess(self, rows: Rows, s: int, parents: Parents, mirrored: bool) -> list[int]:
        a, b, _, count = parents
        own, of_a, of_b = (self.normals[site] if self.normals else [0] * 3 for site in (s, a, b))
        carry = self.carry if count > 0 or not self.normals else 0
        return [own[k] + ((rows[a][k] + rows[b][k] - of_a[k] - of_b[k]) * carry + 2 >> 2) for k in range(3)]

    def restore(self, guess: list[int], residual: list[int]) -> list[int]:
        r = self.radius
        p, q = (min(max(wrap(guess[k] + residual[k], 32), -r), r) for k in range(2))
        height = r - abs(p) - abs(q)
        if height < 0:
            p, q = abs(q) - r if p < 0 else r - abs(q), abs(p) - r if q < 0 else r - abs(p)
        return [p, q, -height if wrap(guess[2], 32) < 0 else height]


class Band:
    def __init__(self, stream: Bytes, sites: Sites, columns: int, radius: int) -> None:
        count = len(sites.parents)
        self.rows = [[wrap(stream.signed(), 32) for _ in range(columns)]] * count
        self.flags = flags = stream.byte()
        if flags == 0:
            return
        require(flags & 1 == 1 and flags & 6 != 6, "a band's flags are unknown")
        self.predictor = Aim(stream.byte(), sites, radius) if radius else Rule(stream, sites, columns, flags >= 128)
        self.coder = Tans(stream.block(), 237, 4)
        self.sizes, self.descents, self.distance, self.mirrored = [0] * count, [0] * count, 1, False
        parents, s = [in_line(s) for s in range(count)] if flags & 8 else sites.parents, 1
        while s < count:
            end = s + (self.coder.number(99) if flags & 16 else 0)
            require(end <= count, "a run of copies is too long")
            for copy in range(s, end):
                self.rows[copy] = self.rows[parents[copy][0]]
            if end < count:
                self.site(end, parents[end])
            s = end + 1
        self.coder.finish()

    def site(self, s: int, parents: Parents) -> None:
        (a, b, c, count), rows, descent, source = parents, self.rows, self.descents, 0
        if self.flags & 4 or (self.flags & 2 and count < 3):
            full = 9 + 4 * descent[a] + 2 * (descent[a] == descent[b]) + (rows[a] == rows[b])
            source = self.coder.symbol(3 * count + descent[a] // 2 if count < 3 else full, 3)
        require(source < 7, "a twin is not there")
        if source >= 3:
            self.distance = self.coder.number(100) if source == 5 else self.distance
            other = {3: a, 4: b}.get(source, s - self.distance)
            require(0 <= other < s, "a site copies one that is not before it")
            rows[s], self.sizes[s], descent[s] = rows[other], self.sizes[a], int(source > 4)
            return
        self.mirrored ^= source == 1
        guess, descent[s] = self.predictor.guess(rows, s, parents, self.mirrored), 3 if source == 2 else 2
        if source == 2:
            guess = [x + y - z for x, y, z in zip(rows[a], rows[b], rows[c], strict=True)]
        around = (self.sizes[a] + self.sizes[b]) % 2**32
        level = min((around // 2).bit_length(), 16)
        if count == 0 or (count == 1 and self.predictor.needs_c):
            self.residual(s, guess, 33 - count)
            self.sizes[s] = around // 2
        elif count == 2 and self.predictor.needs_c:
            self.sizes[s] = (self.residual(s, guess, 26 + min(level // 2, 5)) + 3 * around) % 2**32 // 8
        else:
            self.sizes[s] = (2 * self.residual(s, guess, 8 if source == 2 else 9 + level) + around) % 2**32 // 4

    def residual(self, s: int, guess: list[int], context: int) -> int:
        stride = 34 if self.flags & 32 else 0
        codes = [self.coder.number(101 + context + stride * k, k) for k in range(self.predictor.numbers)]
        self.rows[s] = self.predictor.restore(guess, [unzigzag(code) for code in codes])
        return sum(codes) * (8 // len(codes))


def read_cells(stream: Bytes, sites: Sites, width: int, radius: int = 0) -> Rows:
    most = 3 if radius else 4
    bands = [Band(stream, sites, min(most, width - at), 0 if at else radius).rows for at in range(0, width, most)]
    return [[cell for part in parts for cell in part] for parts in zip(*bands, strict=True)]


def read_words(stream: Bytes, sites: Sites, type_name: str, width: int) -> tuple[Rows, Rows]:
    bits = int(type_name[1:])
    cells = read_cells(stream, sites, width * (2 if bits == 64 else 1))

    def number(word: int) -> int:
        word = wrap(word, bits)
        if type_name[0] == "f" and word < 0:
            word ^= (1 << bits - 1) - 1
        return word if type_name[0] == "i" else word % (1 << bits)

    def words(row: list[int]) -> list[int]:
        return [high << 32 | low % 2**32 for high, low in zip(row[::2], row[1::2], strict=True)] if bits == 64 else row

    return [[number(word) for word in words(row)] for row in cells], cells


def direction(row: list[int], width: int, precision: int) -> list[float]:
    length, (x, y, z) = 1.0, map(float, row[:3])
    if len(row) > width:
        most = 2 << (precision + 8)
        length = value(pack(1.0, 64) + (min(max(row[3], -most), most) << (52 - precision)), 64)
    factor = length / (math.sqrt(x * x + y * y + z * z) or 1)
    return [x * factor, y * factor, z * factor, -1.0 if row[-1] else 1.0][:width]


def read_table(stream: Bytes, sites: Sites, type_name: str, width: int) -> tuple[Rows, Rows]:
    """The values and the cells of a table that has sites."""
    scale, bits, is_float = stream.byte(), int(type_name[1:]), type_name[0] == "f"
    fits = scale in (1, 2) or (scale, width) in ((3, 3), (4, 3), (4, 4))
    require(scale == 0 or (is_float and fits), "a scale does not fit its table")
    if scale == 0:
        values, cells = read_words(stream, sites, type_name, width)
    elif scale == 1:
        divisor, offset = value(int.from_bytes(stream.varint().to_bytes(8, "little"), "big"), 64), stream.signed()
        require(sys.float_info.min <= abs(divisor) < math.inf and abs(offset) < 2**52, "a scale is not valid")
        cells = read_cells(stream, sites, width)
        values = [[pack((cell + offset) / divisor, bits) for cell in row] for row in cells]
    elif scale == 2:
        count = stream.varint(4096)
        require(count > 0, "a palette is empty")
        palette, cells = read_words(stream, Sites.line(count), type_name, 1)[0], read_cells(stream, sites, width)
        require(all(0 <= cell < count for row in cells for cell in row), "a cell is outside its palette")
        values = [[palette[cell][0] for cell in row] for row in cells]
    else:
        precision = stream.byte()
        require(2 <= precision <= 30, "a direction's bits are out of range")
        cells = read_cells(stream, sites, scale, (1 << precision - 1) - 1)
        values = [[pack(x, bits) for x in direction(row, width, precision)] for row in cells]

    if count := stream.varint(len(values) * width):
        coder, place, pattern = Tans(stream.block(), 4), 0, 0
        for _ in range(count):
            place += coder.number(0) << 32 | coder.number(1)
            pattern ^= coder.number(2) << 32 | coder.number(3)
            require(is_float and place < len(values) * width, "a patch has no float to replace")
            values[place // width][place % width] = pattern % (1 << bits)
        coder.finish()
    return values, cells
