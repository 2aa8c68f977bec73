"""From the bundle of a scene to a GLB (scene.md)."""

import math
import struct
from decimal import ROUND_HALF_UP, Context
from itertools import accumulate
from pathlib import Path

import join
import sequences
import sets
from bundle import Bundle
from entropy import Bytes, wrap
from errors import require, support
from reals import value
from tables import F32, Table

# The words stand once, at the end of the chapter.
WORDS = (Path(__file__).parent.parent / "scene.md").read_bytes().splitlines()[-129:-1]


def decode(bundle: Bundle) -> bytes:
    template, plan = bundle.only("json"), Bytes(bundle.only("plan").data())
    meshes = [sets.MeshPlan(plan) for _ in range(plan.varint())]
    views = read_views(plan)
    while plan.left():
        plan.varint(1 << 31)
        plan.varint(1 << 31)
    strips = bundle.all("strips")
    needed = len(meshes), sum(mesh.has_strips for mesh in meshes)
    require((len(bundle.all("mesh")), len(strips)) == needed, "the plan does not fit the parts")

    contents: list[Table | bytes] = []
    for part, mesh in zip(bundle.all("mesh"), meshes, strict=True):
        walks = sets.Walks(strips[0].data(), strips.pop(0).size) if mesh.has_strips else sets.Walks(b"\0", 0)
        contents += sets.tables(join.decode(part.data()), mesh, walks)
        walks.models.coder.finish()
    for part in bundle.all("accessors"):
        contents += sequences.decode(part.data(), part.size)
    contents += [part.data() for part in bundle.all("image") + bundle.all("view")]

    filler = Filler(views, contents)
    text = filler.fill(Bytes(template.data()))
    text += b" " * (-(20 + len(text)) % 8)
    buffer = b"".join(body + bytes(-len(body) % 8) for body in filler.bodies)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(buffer), b"BIN") + buffer if buffer else b""
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def read_views(plan: Bytes) -> list[int]:
    views, following = [], 0
    for _ in range(plan.varint()):
        half, is_repeat = divmod(plan.signed(), 2)
        views.append(half if is_repeat else following + half)
        require(0 <= views[-1] < 1 << 31, "a view has no content")
        following = following if is_repeat else views[-1] + 1
    return views


def spell(x: float) -> str:
    sign = "-" if math.copysign(1, x) < 0 else ""
    if x == 0:
        return sign + "0.0"
    size = Context(17, ROUND_HALF_UP).create_decimal_from_float(abs(x))
    digits, point = "".join(map(str, size.as_tuple().digits)).rstrip("0"), size.adjusted() + 1
    if not -4 <= point <= 17:
        return f"{sign}{digits[0]}.{digits[1:] or 0}e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return f"{sign}{digits[:point].ljust(point, '0')}.{digits[point:] or 0}"


class Filler:
    def __init__(self, views: list[int], contents: list[Table | bytes]) -> None:
        self.views, self.contents = views, contents
        self.bodies = [one.type.pack(one.words) if isinstance(one, Table) else one for one in contents]
        self.starts = list(accumulate((len(body) + -len(body) % 8 for body in self.bodies), initial=0))

    def fill(self, template: Bytes) -> bytes:
        out, counters = bytearray(), [0] * 128
        word = number = view = 0
        while template.left():
            byte = template.byte()
            support(byte >= 32 or 1 <= byte <= 7, f"a hole of kind {byte}")
            if byte >= 128:
                word = byte - 128
                out += WORDS[word]
            elif byte >= 32 or byte == 3:
                out.append(template.byte() if byte == 3 else byte)
            elif byte == 1:
                number = counters[word] = wrap(counters[word] + template.signed())
                out += str(number).encode()
            elif byte == 2:
                x = value(int.from_bytes(template.take(4), "big"), 32)
                require(math.isfinite(x), "a number is not finite")
                out += spell(x).encode()
            elif byte == 4:
                out += self.view(view).encode()
                view += 1
            else:
                out += (str(self.starts[-1]) if byte == 7 else self.accessor(number, byte == 6)).encode()
        return bytes(out)

    def content(self, view: int) -> int:
        require(0 <= view < len(self.views) and self.views[view] < len(self.contents), "a view has no content")
        return self.views[view]

    def view(self, view: int) -> str:
        at = self.content(view)
        text, table = (
            f'"buffer":0,"byteOffset":{self.starts[at]},"byteLength":{len(self.bodies[at])}',
            self.contents[at],
        )
        if isinstance(table, Table) and table.type.is_aligned:
            text += f',"byteStride":{len(table.type.pack([0] * table.type.width))}'
        return text

    def accessor(self, view: int, wants_bounds: bool) -> str:
        table = self.contents[self.content(view)]
        require(isinstance(table, Table), "an accessor's view holds no table")
        assert isinstance(table, Table)
        element, count = table.type, len(table.words) // table.type.width
        if not wants_bounds:
            return f',"componentType":{5120 + element.component},"count":{count},"type":"{element.name}"'
        places = [map(element.number, table.words[at :: element.width]) for at in range(element.width)]
        numbers = [[x for x in place if math.isfinite(x)] or [0] for place in places]
        low, high = (
            ",".join((spell if element.component == F32 else str)(end(n)) for n in numbers) for end in (min, max)
        )
        return f',"min":[{low}],"max":[{high}]'
