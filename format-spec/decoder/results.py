"""The checksums of what is decoded (results.md)."""

from collections.abc import Iterable
from itertools import accumulate, chain

from xxhash import xxh3_64_intdigest

from errors import require
from mesh import Attribute

NONE = 2**32 - 1


def packed(numbers: Iterable[int], bits: int) -> bytes:
    return b"".join((number % 2**bits).to_bytes(bits // 8, "little") for number in numbers)


class Digest:
    def __init__(self) -> None:
        self.value = 0

    def add_bytes(self, data: bytes) -> None:
        first, second, whole = [0] * 16, [0] * 16, len(data) // 128 * 128
        for at in range(0, whole, 8):
            first[at // 8 % 16] += int.from_bytes(data[at : at + 8], "little")
            second[at // 8 % 16] += first[at // 8 % 16]
        folded = packed(first + second, 64) + data[whole:].ljust(128, b"\0")
        self.value = xxh3_64_intdigest(folded, (self.value + len(data)) % 2**64)

    def add(self, numbers: Iterable[int], bits: int = 32) -> None:
        self.add_bytes(packed(numbers, bits))

    def add_attribute(self, a: Attribute) -> Attribute:
        values = [value for row in a.table for value in row]
        if a.type != "text":
            self.add((int(value) for value in values), int(a.type[1:]))
        for text in values:
            if isinstance(text, bytes):
                self.add_bytes(text)
        if a.layout == "indexed":
            self.add(next(chain(rows, [NONE])) for rows in a.items)
        if a.layout == "list":
            self.add(accumulate(map(len, a.items), initial=0))
        return a

    def check(self, stored: int | None) -> None:
        require(stored in (None, self.value % 2**32), "the result does not match its checksum")
