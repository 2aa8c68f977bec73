"""Files that meshz does not write: one for each main rule of refusal, and valid ones to hold them against."""

import math
import struct
from collections.abc import Callable, Mapping

from forge import File, bit_string, block, gamma, huffman_list, range_coded, varint

CONNECTIVITY, POSITIONS, POINTS, EXCEPTIONS, REFINEMENT, SURGERY, POLYGONS = range(1, 8)
STITCHES, ATTRIBUTES, ORDER, ELEMENTS, PREVIEW, SEAMS = range(8, 14)
# Offsets in the mesh record of a small mesh with binary32 positions on a grid.
FLAGS, CODEC, LEVEL, BOUNDS, BORDER, PARTS, LATTICE, STEP, ANCHOR = 0, 1, 2, 4, 32, 33, 34, 36, 44
# The header of an attribute's cells: rule 0, no weighting and no flags. Then one cell of 0, or of 1.
CELLS = "0/4 5/6 0/2 0/2 0/2 0/2"
ALL_ZERO, ALL_ONE = f"1/2 period=0 {CELLS} zero?1", f"1/2 period=0 {CELLS} zero?0 up?0 minus?0"
Forged = Mapping[str, File | bytes]


class Forger:
    def __init__(self, load: Callable[[str], bytes]) -> None:
        self.load = load

    def file(self, name: str = "tetrahedron") -> File:
        return File(self.load(name))

    def cut_border(self, symbols: list[int], indices: str = "") -> File:
        roomy = self.file().with_bytes(0, BORDER, bytes([20, 5]))
        return roomy.with_stream(CONNECTIVITY, huffman_list(symbols) + bit_string(indices))

    def surgery(self, script: str, fields: dict[int, int]) -> File:
        return self.file().with_stream(SURGERY, range_coded(script)).with_fields(fields)

    def order(self, vertices: str) -> File:
        """The tetrahedron with this list of vertex numbers, and its items visited in a stored order."""
        walk = "0/4 0/3 0/2"
        # A face asks for its first corner, with a model for each context; the names tell those apart.
        faces = "gaps2=0 runs2=0 20/21 0/4 a?1 0/3 b?1 0/2 c?1 d?1"
        script = f"0/2 {vertices} 16/17 {walk} {faces}"
        return self.file().with_bytes(0, FLAGS, b"\x02").with_stream(ORDER, range_coded(script))

    def attribute(self, data: bytes, template: bytes = b"\x00\x04\x01", size: int = 100, name: bytes = b"a") -> File:
        """The tetrahedron with one attribute, by default of one u8 for each vertex."""
        schema = varint(size) + b"\x01" + template + b"\x00\x00" + block(name)
        return self.file().with_record(2, schema).with_stream(ATTRIBUTES, data)

    def ones(self, template: bytes = b"\x00\x04\x01", size: int = 100, name: bytes = b"a") -> File:
        return self.attribute(block(range_coded(ALL_ONE)), template, size, name)

    def bulk(self, data: bytes, template: bytes = b"\x00\x04\x01", rows: bytes = b"") -> File:
        """`data` is a grouping and a table: its scale, a first row and flags, and the number of patches."""
        return self.attribute(b"", template).with_stream(ATTRIBUTES, rows + block(data), 1)

    def resized(self, name: str, kind: int, more: bytes) -> File:
        """Adds bytes to a stream, or without any halves it."""
        file = self.file(name)
        data = file.stream(kind)
        return file.with_stream(kind, data + more if more else data[: len(data) // 2])

    def valid(self) -> Forged:
        reversed_streams = self.file("dirty")
        reversed_streams.sections[0].streams.reverse()
        return {
            "skipped-stream": self.file().with_stream(200, b"later", 9),
            "skipped-record": self.file().with_record(200, b"later"),
            "stream-order": reversed_streams,
            "unknown-origin": self.file().with_bytes(0, 3, b"\xff"),
            "written-symbols": self.cut_border([8, 0]),
            "written-duplicate": self.surgery("copies=0 flips=0 loose=0 twice=1 step=3 turned?1", {1: 5, 2: 1}),
            "written-order": self.order("gaps=0 runs=0"),
            "written-attribute": self.ones(),
            "written-bulk-attribute": self.bulk(b"\x00\x00\x02\x00\x00"),
        }

    def truncated(self) -> Forged:
        data = self.load("tetrahedron")
        ends = {"nothing": 0, "signature": 3, "version": 7, "fields": 20, "checksum": 12 + data[7], "section": -1}
        return {name: data[:end] for name, end in ends.items()} | {"last-chunk": self.load("chunks")[:-30]}

    def damaged(self) -> Forged:
        def flipped(name: str, at: int) -> bytes:
            data = bytearray(self.load(name))
            data[at] ^= 4
            return bytes(data)

        places = {"version": 6, "fields": 20, "checksum": 12 + self.load("tetrahedron")[7], "section": -1}
        return {name: flipped("tetrahedron", at) for name, at in places.items()} | {"last-chunk": flipped("chunks", -9)}

    def unsupported(self) -> Forged:
        file = self.file
        return {
            "version": file().having(version=2),
            "flag": file().with_bytes(0, FLAGS, b"\x80"),
            "codec": file().with_bytes(0, CODEC, b"\x63"),
            "level": file().with_bytes(0, LEVEL, b"\x63"),
            "lattice": file().with_bytes(0, LATTICE, b"\x63"),
            "record": file().with_record(99, b"later"),
            "second-mesh": file().with_record(*file().records[0]),
            "stream-kind": file().with_stream(99, b"later"),
            "connectivity-method": file().with_stream(CONNECTIVITY, file().stream(CONNECTIVITY), 99),
            "positions-method": file().with_stream(POSITIONS, file().stream(POSITIONS), 99),
            "surgery-method": file("dirty").with_stream(SURGERY, file("dirty").stream(SURGERY), 99),
            "string-coding": self.ones().with_bytes(1, 6, b"\x63"),
            "attribute-role": self.ones(b"\xf0\x04\x01"),
            "attribute-type": self.ones(b"\x00\xf0\x01"),
        }

    def limit(self) -> Forged:
        return {"vertices": self.file("cloud").with_fields({4: 2 * 2**30}), "data-size": self.ones(size=2**40)}

    def malformed(self) -> Forged:
        return {**self.bad_headers(), **self.bad_surfaces(), **self.bad_pipelines(), **self.bad_attributes()}

    def bad_headers(self) -> Forged:
        file, twice = self.file, self.file()
        twice.sections[0].streams *= 2
        return {
            "wrong-result": file().with_record(129, bytes(4)),
            "too-few-results": file().with_record(129, b""),
            "signature": b"\x89MESHY" + self.load("tetrahedron")[6:],
            "bytes-after-the-end": self.load("tetrahedron") + b"\x00",
            "no-chunks": file().having(chunks=0, sections=[]),
            "no-mesh-record": file().having(records=[]),
            "varint-overflow": file().with_fields({5: 2**64}),
            "too-many-triangles": file().with_fields({1: 2**28 + 1}),
            "surface-of-two-vertices": file().with_fields({3: 2}),
            "negative-count": file().with_fields({6: 99}),
            "stream-twice": twice,
            "record-too-long": file().with_bytes(0, 999, b"\x00"),
            "record-too-short": file().with_bytes(0, STEP, b"", 999),
            "bounds-not-finite": file().with_bytes(0, BOUNDS, struct.pack("<f", math.nan)),
            "negative-step": file().with_bytes(0, STEP, struct.pack("<d", -1)),
            "offset-too-large": file().with_bytes(0, ANCHOR, b"\x01" + varint(2**53), 1),
        }

    def bad_surfaces(self) -> Forged:
        file = self.file
        return {
            "no-connectivity": file().with_stream(CONNECTIVITY, None),
            "no-positions": file().with_stream(POSITIONS, None),
            "huffman-code-incomplete": file().with_stream(CONNECTIVITY, huffman_list([8, 0], 9)),
            "huffman-code-overfull": file().with_stream(CONNECTIVITY, huffman_list([8, 0], 7)),
            "unknown-operation": self.cut_border([8, 7]),
            "short-run": self.cut_border([14, 0, 0]),
            "border-stays-open": self.cut_border([8]),
            "split-too-far": self.cut_border([11, 0], gamma(5)),
            "union-with-nothing": self.cut_border([13, 0], gamma(0) + gamma(0)),
            "indices-left-over": self.cut_border([8, 0], "0"),
            "border-too-long": file().with_bytes(0, BORDER, b"\x03"),
            "too-many-parts": file("two-handles").with_bytes(0, PARTS, b"\x01"),
            "other-triangle-count": file().with_fields({1: 5}),
            "unknown-scale": file().with_stream(POSITIONS, huffman_list([93, 0, 0, 0]) + huffman_list([0]) + bytes(12)),
            "negative-point": file().with_stream(POSITIONS, huffman_list([1, 0, 0, 0]) + b"\x00"),
            "positions-too-short": self.resized("disc", POSITIONS, b""),
            "positions-too-long": self.resized("disc", POSITIONS, b"\x00"),
        }

    def bad_pipelines(self) -> Forged:
        file, surgery = self.file, self.surgery
        quotes_too_early = file().with_stream(STITCHES, range_coded("count=1 gap=0 quotes?1 step=0"))
        return {
            "copy-of-itself": surgery("copies=1 gap=3 way?0 distance=0 flips=0 loose=0 twice=0", {4: 1}),
            "flip-of-no-face": surgery("copies=0 flips=1 gap=4 loose=0 twice=0", {}),
            "loose-face-of-no-vertex": surgery("copies=0 flips=0 loose=1 corners=1 step=4 twice=0", {6: 2, 7: 2}),
            "duplicate-of-itself": surgery("copies=0 flips=0 loose=0 twice=1 step=4 turned?1", {1: 5, 2: 1}),
            "other-face-count": file().with_fields({6: 2}),
            "no-points": file("cloud").with_stream(POINTS, None),
            "exception-of-no-coordinate": file().with_stream(EXCEPTIONS, range_coded("count=1 gap=12 length=1")),
            "no-refinement": file("exact-doubles").with_stream(REFINEMENT, None),
            "refinement-too-short": self.resized("exact-doubles", REFINEMENT, b""),
            "polygons-too-long": self.resized("polygons", POLYGONS, b"\x00"),
            "seam-not-given": quotes_too_early.with_fields({5: 1}),
            "other-repeated-count": file("chunks").with_fields({5: 1}, section=-1),
            "no-order": file().with_bytes(0, FLAGS, b"\x02"),
            "order-no-permutation": self.order("gaps=1 runs=0"),
            "order-run-too-long": self.order("gaps=0 runs=5"),
        }

    def bad_attributes(self) -> Forged:
        attribute, floats = self.attribute, b"\x00\x20\x01"
        return {
            "no-attributes": self.ones().with_stream(ATTRIBUTES, None),
            "no-elements": self.file("every-type").with_stream(ELEMENTS, None),
            "attribute-of-no-width": self.ones(b"\x00\x04\x00"),
            "attribute-of-no-element": self.ones(b"\x03\x04\x01"),
            "name-not-utf8": self.ones(name=b"\xff"),
            "key-without-value": self.ones().with_bytes(1, 999, block(b"key")),
            "above-data-size": self.ones(size=3),
            "unknown-plan": attribute(block(b"\x09" + range_coded(ALL_ZERO)), floats),
            "direction-of-one-value": attribute(block(b"\x03\x0a" + range_coded(ALL_ZERO)), floats),
            "divisor-of-zero": attribute(block(b"\x02\x00\x00" + range_coded(f"{ALL_ZERO} 0/2")), floats),
            "row-not-there": attribute(b"\x00" + block(range_coded(ALL_ONE)), b"\x00\x05\x05"),
            "lists-do-not-add-up": attribute(b"\x00" + block(range_coded(ALL_ONE)), b"\x00\x06\x01"),
            "bulk-grouping-not-there": self.bulk(b"\x01\x00\x02\x00\x00"),
            "bulk-steps-of-integers": self.bulk(b"\x00\x01\x40\x00\x02\x00\x00"),
            "bulk-unknown-flags": self.bulk(b"\x00\x00\x02\x02\x00"),
            "bulk-outside-palette": self.bulk(b"\x00\x02\x01\x00\x00\x02\x00\x00", floats),
            "bulk-bytes-left-over": self.bulk(b"\x00\x00\x02\x00\x00\x00"),
            "bulk-row-not-there": self.bulk(b"\x00\x00\x02\x00\x00", b"\x00\x05\x05", b"\x00"),
            "bulk-lists-do-not-add-up": self.bulk(b"\x00\x00\x02\x00\x00", b"\x00\x06\x01", b"\x00"),
            "bulk-no-seams": self.file("bulk-welded").with_stream(SEAMS, None),
            "seams-without-bulk": self.ones().with_stream(SEAMS, b"\x00\x20"),
            "welding-without-marker": self.ones().with_record(3, b"\x04\x00"),
            "other-welded-count": self.file("welded").with_bytes(2, 0, varint(300)),
        }
