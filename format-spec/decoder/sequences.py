"""The tables that are coded in their own order (sequences.md)."""

import math
from dataclasses import dataclass, field

from entropy import Bytes, Models, RangeDecoder, log2, unzigzag, wrap
from errors import require, support
from reals import pack
from tables import F32, ElementType, Scale, Table

WEIGHTS = [(2, 0, 0, 0), (4, -2, 0, 0), (3, 0, -1, 0), (5, -4, 1, 0), (6, -6, 2, 0), (4, 0, -4, 2)]


@dataclass
class Head:
    description: bytes = b""
    rows: int = 0
    moves: list[int] = field(default_factory=list)
    first: list[int] = field(default_factory=list)


def level(x: int) -> int:
    return x if x < 2 else 2 * log2(x) + (x >> log2(x) - 1 & 1)


class Lane:
    def __init__(self, first: int, is_ranked: bool) -> None:
        self.recent, self.errors = [first] * 4, [0] * 6
        self.size, self.residual = 1 << 24 if is_ranked else 256, 0

    def guesses(self) -> list[int]:
        return [wrap((sum(w * x for w, x in zip(row, self.recent, strict=True)) + 1) >> 1, 32) for row in WEIGHTS]

    def advance(self, cell: int, row: int) -> int:
        if row == 1:
            self.recent = [cell - k * (cell - self.recent[0]) for k in range(4)]
        else:
            self.errors = [e + 16 * abs(cell - g) - e // 4 for e, g in zip(self.errors, self.guesses(), strict=True)]
            self.recent = [cell, *self.recent[:3]]
        return cell

    def decode(self, models: Models, row: int) -> int:
        guess = self.guesses()[1 if row == 2 else self.errors.index(min(self.errors))]
        phase = row if row < 3 else 3 * (self.residual == 0 and self.recent[0] == self.recent[1])
        pivot = min(max((self.size >> 4).bit_length(), 1), 32)
        r = models.residual(pivot, "residuals", min(level(self.size), 47), phase)
        self.residual = wrap(-r if self.residual < 0 else r, 32)
        self.size = 8 * abs(self.residual) if row == 1 else (self.size + 16 * abs(self.residual)) // 2
        return self.advance(wrap(guess + self.residual, 32), row)


def decode(data: bytes, size: int) -> list[Table]:
    coder = RangeDecoder(data)
    support(coder.digit(2) == 0, "effort max")
    models, named = Models(coder), 0
    heads: list[Head] = []
    tables = []
    for _ in range(models.number("count")):
        named = (named + 1 + unzigzag(models.number("model"))) % (1 << 32)
        require(named <= len(heads), "a model is not earlier")
        model = heads[named - 1] if named else Head()
        head = Head(read_description(models, model.description))
        fields = Bytes(head.description)
        element = ElementType(fields.byte())
        period, are_rotations = divmod(fields.unsigned(2), 2)
        lanes, scale = period * element.width, Scale(fields, element)
        fields.finish()
        require(1 <= lanes <= 4096 and (not are_rotations or (lanes, scale.kind) == (4, 1)), "a row does not fit")
        if models.bit("same_rows", 0):
            head.rows = heads[-1].rows if heads else 0
        else:
            head.rows = model.rows if models.bit("same_rows", 1) else models.number("rows")
        memory = (4 * head.rows + 5) * lanes + 128
        require(head.rows > 0 and memory <= min(size, (1 << 31) - 1), "sequences exceed their size")
        size -= memory
        read_first_row(models, head, model, lanes)
        is_ranked = element.component == F32 and scale.kind == 0
        tables.append(Table(element, read_rows(models, head, scale, is_ranked, bool(are_rotations))))
        heads.append(head)
    coder.finish()
    return tables


def read_description(models: Models, model: bytes) -> bytes:
    length = len(model) + unzigzag(models.number("longer"))
    require(0 <= length <= 24, "a description is too long")
    return bytes(
        model[at] if at < len(model) and models.bit("same_byte", at) else models.coder.digit(256)
        for at in range(length)
    )


def read_first_row(models: Models, head: Head, model: Head, lanes: int) -> None:
    for lane in range(lanes):
        before, modelled = head.moves[-1] if lane else 2, model.moves[lane] if lane < len(model.moves) else 2
        head.moves.append(models.bit("moves", before, modelled) if head.rows > 1 else 0)
    same = 1
    for lane, moves in enumerate(head.moves):
        guess, before = model.first[lane] if lane < len(model.first) else 0, same
        same = models.bit("is_modelled", moves, before)
        if same:
            head.first.append(guess)
        elif guess and models.bit("is_zero", moves, before):
            head.first.append(0)
        else:
            head.first.append(wrap(guess + unzigzag(models.number("first", moves)), 32))


def read_rows(models: Models, head: Head, scale: Scale, is_ranked: bool, are_rotations: bool) -> list[int]:
    lanes = {place: Lane(cell, is_ranked) for place, cell in enumerate(head.first) if head.moves[place]}
    cells, derived_words, correction = list(head.first), {}, 0
    for row in range(1, head.rows):
        before = cells[-len(head.first) :]
        sizes = [abs(cell) for cell in before]
        derived = sizes.index(max(sizes)) if are_rotations else -1
        now = [lanes[at].decode(models, row) if at in lanes and at != derived else x for at, x in enumerate(before)]
        if derived in lanes:
            rest = scale.factor * scale.factor
            for cell in now[:derived] + now[derived + 1 :]:
                rest -= float(cell) * cell
            correction = unzigzag(models.number("correction", correction != 0))
            exact = math.sqrt(max(rest, 0)) * (-1 if before[derived] < 0 else 1) + correction
            now[derived] = lanes[derived].advance(min(max(round(exact), -(1 << 31)), (1 << 31) - 1), row)
            derived_words[len(cells) + derived] = pack(exact / scale.factor, 32)
        cells += now
    words = scale.words([cell ^ 0x7FFFFFFF if is_ranked and cell < 0 else cell for cell in cells])
    return [derived_words.get(at, word) for at, word in enumerate(words)]
