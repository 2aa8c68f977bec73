"""Coded text (attributes.md, "Strings")."""

from itertools import accumulate, pairwise

from entropy import Models, RangeDecoder
from errors import require


def strings(coder: RangeDecoder, count: int, memory: int) -> list[bytes]:
    require(64 * count <= memory, "there are more strings than announced")
    models, last, lengths = Models(coder), 0, []
    for _ in range(count):
        if models.number("changed"):
            last = models.number("high") << 32 | models.number("low")
        lengths.append(last)
    require(64 * count + sum(lengths) <= memory, "there is more text than announced")

    history, recent, run = bytearray(), 0, 0
    after: dict[int, int] = {}
    source: int | None = None
    for _ in range(sum(lengths)):
        expected, node = 0 if source is None else 256 + history[source], 1
        for k in reversed(range(8)):
            node = 2 * node + models.bit(256 + 2 * run + (expected >> k & 1) if expected >> (k + 1) == node else node)
        history.append(node - 256)
        recent = (recent * 256 + node - 256) % 2**24
        if source is not None and node == expected:
            source, run = source + 1, min(run + 1, 15)
        else:
            source, run = after.get(recent), 0
        after[recent] = len(history)
    return [bytes(history[start:end]) for start, end in pairwise(accumulate(lengths, initial=0))]
