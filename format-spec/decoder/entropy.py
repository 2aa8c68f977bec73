"""Bytes, bit strings, Huffman lists and the range coder (entropy.md)."""

from collections import defaultdict
from collections.abc import Hashable

from errors import require


def log2(n: int) -> int:
    return n.bit_length() - 1


def unzigzag(n: int) -> int:
    return -(n + 1) // 2 if n % 2 else n // 2


def wrap(n: int, bits: int = 64) -> int:
    """`n` as a signed integer of this many bits."""
    return (n + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


class Bytes:
    """Reads fields. One that runs past the end gets the error `short`."""

    def __init__(self, data: bytes, short: str = "malformed") -> None:
        self.data, self.at, self.short = data, 0, short

    def left(self) -> int:
        return len(self.data) - self.at

    def take(self, count: int) -> bytes:
        require(count <= self.left(), "a field runs past the end", self.short)
        self.at += count
        return self.data[self.at - count : self.at]

    def rest(self) -> bytes:
        return self.take(self.left())

    def unsigned(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def byte(self) -> int:
        return self.unsigned(1)

    def varint(self, most: int = 2**64 - 1) -> int:
        value, shift, byte = 0, 0, 128
        while byte >= 128:
            require(shift < 70, "a varint has more than ten bytes")
            byte = self.byte()
            value |= (byte & 127) << shift
            shift += 7
        require(value <= most, "a number is too large")
        return value

    def signed(self) -> int:
        return unzigzag(self.varint())

    def block(self) -> bytes:
        return self.take(self.varint())

    def finish(self) -> None:
        require(self.left() == 0, "bytes are left over")


class Bits:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def bits(self, count: int) -> int:
        start, self.at = self.at, self.at + count
        require(self.at <= 8 * len(self.data), "a bit string ends early")
        return int.from_bytes(self.data[start // 8 : self.at // 8 + 1], "little") >> start % 8 & (1 << count) - 1

    def gamma(self) -> int:
        zeros = 0
        while not self.bits(1):
            zeros += 1
            require(zeros <= 31, "a gamma code is too long")
        return (1 << zeros) - 1 + self.bits(zeros)

    def finish(self) -> None:
        require((self.at + 7) // 8 == len(self.data), "a bit string has bytes left over")


def huffman_code(lane: Bits) -> dict[int, int]:
    """The symbol of each code. A one in front of the code marks its length."""
    symbol, length, lengths = -1, 0, []
    for _ in range(lane.bits(8) + 1):
        symbol += 1 + lane.gamma()
        length += unzigzag(lane.gamma())
        require(symbol <= 255 and 1 <= length <= 11, "a Huffman code is out of range")
        lengths.append((length, symbol))
    if lengths == [(1, symbol)]:
        return {0b10: symbol, 0b11: symbol}
    symbols, taken = {}, 0
    for length, symbol in sorted(lengths):
        symbols[(2048 + taken) >> (11 - length)] = symbol
        taken += 2048 >> length
    require(taken == 2048, "a Huffman code is not complete")
    return symbols


def huffman_list(stream: Bytes, most: int) -> list[int]:
    count = stream.varint(most)
    if count == 0:
        return []
    lanes = [Bits(stream.block()) for _ in range(4)]
    code, symbols = huffman_code(lanes[0]), []
    for place in range(count):
        lane, word = lanes[place // ((count + 3) // 4)], 1
        while word not in code:
            word = 2 * word + lane.bits(1)
        symbols.append(code[word])
    for lane in lanes:
        lane.finish()
    return symbols


class RangeDecoder:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data + bytes(3), 4
        self.offset, self.range = int.from_bytes(self.data[:4], "big"), 2**32 - 1

    def narrow(self, skip: int, size: int) -> None:
        self.offset, self.range = self.offset - skip, size
        while self.range < 2**24:
            require(self.at < len(self.data), "a range-coded stream ends early")
            self.offset = (self.offset << 8 | self.data[self.at]) % 2**32
            self.range <<= 8
            self.at += 1

    def bit(self, chance: int) -> int:
        split = (self.range >> 16) * chance
        if self.offset < split:
            self.narrow(0, split)
            return 1
        self.narrow(split, self.range - split)
        return 0

    def digit(self, count: int) -> int:
        share = self.range // count
        value = min(self.offset // share, count - 1)
        self.narrow(share * value, share)
        return value

    def uniform(self, count: int) -> int:
        if count <= 65536:
            return self.digit(count)
        last = count - 1
        high = self.digit((last >> 16) + 1)
        return high << 16 | self.digit(last % 65536 + 1 if high == last >> 16 else 65536)

    def raw(self, bits: int) -> int:
        value = 0
        while bits > 0:
            take = min(bits, 16)
            bits -= take
            value = value << take | self.digit(1 << take)
        return value

    def finish(self) -> None:
        require(self.at == len(self.data), "a range-coded stream has the wrong length")


class Models:
    """Any number of fresh models, told apart by a key: a name, and the indices if it is an array."""

    def __init__(self, coder: RangeDecoder) -> None:
        self.coder = coder
        self.states: dict[Hashable, tuple[int, int]] = defaultdict(lambda: (2**23, 0))

    def bit(self, *key: Hashable) -> int:
        chance, seen = self.states[key]
        bit = self.coder.bit(max(chance >> 8, 1))
        shift = log2(seen + 2)
        chance = chance + ((2**24 - 1 - chance) >> shift) if bit else chance - (chance >> shift)
        self.states[key] = chance, min(seen + 1, 126)
        return bit

    def symbol(self, count: int, *key: Hashable) -> int:
        node = 1
        while node < count:
            node = 2 * node + self.bit(key, node)
        return node - count

    def number(self, *key: Hashable) -> int:
        length = 0
        while length < 32 and self.bit(key, "longer", length):
            length += 1
        if length < 2:
            return length
        return (2 + self.bit(key, "second", length)) << (length - 2) | self.coder.raw(length - 2)

    def residual(self, pivot: int, *key: Hashable) -> int:
        """`Residuals` of attributes.md. At effort fast only its first context counts, which is the key."""
        if self.bit(key, 0):
            return 0
        up = self.bit(key, 1)
        n, steps = pivot + up, 0
        while n != (64 if up else 1) and self.bit(key, (3 if up else 11) + min(steps, 7)):
            n, steps = n + (1 if up else -1), steps + 1
        size = 1
        if n > 1:
            size = (2 + self.bit(key, 19 + min(max(n + 1 - pivot, 0), 4))) << (n - 2) | self.coder.raw(n - 2)
        return wrap(-size if self.bit(key, 2) else size)


def rising(coder: RangeDecoder, end: int) -> list[int]:
    models, gap, following, numbers = Models(coder), 1, 0, []
    for _ in range(models.number("count")):
        gap = models.number("gaps", gap == 0)
        require(following + gap < end, "a rising list passes its end")
        numbers.append(following + gap)
        following += gap + 1
    return numbers
