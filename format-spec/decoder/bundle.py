"""The directory and the parts of a bundle (bundle.md)."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from xxhash import xxh3_64_intdigest

from entropy import Bytes, RangeDecoder, log2
from errors import MEMORY_LIMIT, require, support, utf8

KINDS = dict(enumerate(["mesh", "file", "json", "plan", "accessors", "image", "view", "strips"], 1))


@dataclass
class Part:
    kind: str | None
    name: bytes
    body: bytes
    is_packed: bool
    size: int
    checksum: int

    def data(self) -> bytes:
        require(xxh3_64_intdigest(self.body) == self.checksum, "a part's checksum is wrong", "damaged")
        return Unpacker(self.body, self.size).run() if self.is_packed else self.body


@dataclass
class Bundle:
    is_scene: bool
    parts: list[Part]

    def all(self, kind: str) -> list[Part]:
        return [part for part in self.parts if part.kind == kind]

    def only(self, kind: str) -> Part:
        require(len(self.all(kind)) == 1, f"there is not exactly one part of kind {kind}")
        return self.all(kind)[0]


def is_bundle(data: bytes) -> bool:
    return data.startswith(b"\x89MESHZ\x02")


def read(data: bytes) -> Bundle:
    file = Bytes(data, short="truncated")
    file.take(7)
    directory = Bytes(file.block())
    require(xxh3_64_intdigest(data[: file.at]) == file.unsigned(8), "the header's checksum is wrong", "damaged")
    contents = directory.byte()
    support(contents in b"MS", f"contents of kind {contents}")
    directory.block()
    parts: list[Part] = []
    while directory.left():
        kind, name, storage = directory.byte(), utf8(directory.block()), directory.byte()
        support((kind in KINDS or kind >= 128) and storage <= 2, f"a part of kind {kind} and storage {storage}")
        if storage == 2:
            parts.append(replace(parts[directory.varint(len(parts) - 1)], kind=KINDS.get(kind), name=name))
            continue
        length, size = directory.varint(), directory.varint(2**31 - 1 if storage else 2**64 - 1)
        parts.append(Part(KINDS.get(kind), name, file.take(length), storage == 1, size, directory.unsigned(8)))
    file.finish()
    check_names([part.name.decode() for part in parts if part.kind == "file" or (part.kind and part.name)])
    require(sum(part.size for part in parts if part.kind) <= MEMORY_LIMIT, "the parts are too large", "limit")
    return Bundle(contents == ord("S"), parts)


def check_names(names: list[str]) -> None:
    for name in names:
        is_plain = len(name.encode()) <= 4096 and not re.search(r"[\\:\x00-\x1f\x7f-\x9f]", name)
        require(is_plain and all(piece.strip(". ") for piece in name.split("/")), "a name is not allowed")
    for first, second in pairwise(sorted(name.split("/") for name in names)):
        require(second[: len(first)] != first, "two names collide")


def between(a: int, b: int, share: int) -> int:
    return (a * (65536 - share) + b * share) >> 16


class Unpacker:
    def __init__(self, body: bytes, size: int) -> None:
        self.coder, self.size, self.out = RangeDecoder(body), size, bytearray()
        self.bits = min(max(min(log2(size + 1) + 7, 16), log2(size + 1)), 20)
        self.tallies: dict[int, tuple[int, int]] = {}
        self.places: dict[int, int] = {}

    def slot(self, kind: int, key: int) -> int:
        return (key * 16 + kind) * 0x9E3779B97F4A7C15 % (1 << 64) >> (64 - self.bits)

    def last(self, count: int) -> int:
        return int.from_bytes(self.out[-count:], "big")

    def ask(self, kind: int, keys: list[int]) -> int:
        slots, p = [self.slot(kind + k, key) for k, key in enumerate(keys)], 32768
        for slot in slots:
            chance, seen = self.tallies.get(slot, (0, 0))
            p = between(chance, p, 2 * (65536 // (seen + 2)))
        bit = self.coder.bit(min(max(p, 32), 65503))
        for slot in slots:
            chance, seen = self.tallies.get(slot, (0, 0))
            seen = min(seen + 1, 255)
            self.tallies[slot] = between(chance, 65535 * bit, 65536 // seen), seen
        return bit

    def run(self) -> bytes:
        followed = run = 0
        place: int | None
        for _ in range(self.size):
            if run >= 16 and self.ask(0, [log2(run + 1), self.last(2) * 256 + self.out[followed]]):
                byte, place = self.out[followed], followed
            else:
                byte, place = self.search(followed, run)
            run = run + 1 if place == followed else 0
            followed = followed if place is None else place
            followed += followed > 0
            self.out.append(byte)
        self.coder.finish()
        return bytes(self.out)

    def search(self, followed: int, run: int) -> tuple[int, int | None]:
        slots = [self.slot(8 + k, self.last(k)) for k in (7, 4, 2)]
        sources = [followed] + [self.places.get(slot, 0) for slot in slots]
        self.places.update(dict.fromkeys(slots, len(self.out)))
        offers = [self.out[source] if source else None for source in sources]
        for rank, offer in enumerate(offers):
            if offer is None or offer in offers[:rank] or (rank == 0 and run >= 16):
                continue
            votes = sum(8 >> q for q in range(4) if offers[q] == offer)
            guess = offer * 16 + votes
            if self.ask(2, [votes * 32 + log2(run + 1), self.last(1) * 4096 + guess, self.last(3) * 4096 + guess]):
                return offer, sources[rank]
        node = 1
        for _ in range(8):
            node = 2 * node + self.ask(5, [node, self.last(1) * 256 + node, self.last(2) * 256 + node])
        return node - 256, None
