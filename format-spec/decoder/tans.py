"""The tANS coder (tans.md)."""

from entropy import Bits, log2, unzigzag
from errors import require


class Tans:
    def __init__(self, data: bytes, contexts: int, lanes: int = 1) -> None:
        self.input = Bits(data)
        self.log = 7 + self.input.bits(2)
        self.tables: list[tuple[int, list[tuple[int, int]]]] = []
        while len(self.tables) < contexts:
            of_numbers, run = self.input.bits(1), 1 + self.input.gamma()
            require(run <= contexts - len(self.tables), "a table serves too many contexts")
            self.tables += [(of_numbers, self.slots(self.roots()))] * run
        self.states = [self.input.bits(self.log) for _ in range(lanes)]

    def roots(self) -> list[int]:
        first, more = self.input.gamma(), self.input.gamma()
        require(first + more <= 63, "a table has too many symbols")
        roots, before = [0] * first, 0
        for _ in range(more + 1 if more else 0):
            low = log2(before // 2 + 1)
            before += unzigzag(self.input.gamma() << low | self.input.bits(low))
            require(0 <= before <= 127, "a root is out of range")
            roots.append(before)
        roots += [] if more else [1]
        require(roots[first] > 0, "the first root is 0")
        return roots

    def slots(self, roots: list[int]) -> list[tuple[int, int]]:
        """The symbol and the rank of each slot."""
        log, unit = self.log, 2**31 // sum(root**2 for root in roots)
        shares = [max((root**2 * unit + 2 ** (30 - log)) >> (31 - log), min(root, 1)) for root in roots]
        while sum(shares) != 2**log:
            s = shares.index(max(shares))
            shares[s] = max(shares[s] + 2**log - sum(shares), (shares[s] + 1) // 2)
        listed, slots = [s for s, share in enumerate(shares) for _ in range(share)], []
        for slot in range(2**log):
            s = listed[int(f"{slot:0{log}b}"[::-1], 2)]
            slots.append((s, shares[s]))
            shares[s] += 1
        return slots

    def number(self, context: int, lane: int = 0) -> int:
        of_numbers, slots = self.tables[context]
        s, rank = slots[self.states[lane]]
        n = self.log - log2(rank)
        self.states[lane] = (rank << n) - (1 << self.log) + self.input.bits(n)
        if not of_numbers or s < 4:
            return s
        return ((2 + s % 2) << s // 2 - 1) + self.input.bits(s // 2 - 1)

    def symbol(self, context: int, lane: int = 0) -> int:
        return self.number(context, lane) % 64

    def rising(self, context: int, end: int) -> list[int]:
        """A rising list of bulk.md."""
        places: list[int] = []
        place = gap = 0
        while True:
            gap = self.number(context + (gap > 0) + (gap > 3))
            place += gap
            require(place <= end, "a list runs past its end")
            if place == end:
                return places
            places.append(place)
            place += 1

    def finish(self) -> None:
        require(not any(self.states), "a tANS state does not end at 0")
        self.input.finish()
