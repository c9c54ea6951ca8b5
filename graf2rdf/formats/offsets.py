"""Offsets as other programs count them, to and from code points."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

ASTRAL = re.compile("[\U00010000-\U0010ffff]")


class Counting:
    """A way of counting in which some characters of a text count twice and some not at all.

    `doubled` and `skipped` are code point offsets; `lead` units come before the text.

    >>> utf16 = Counting.utf16("a😀b")
    >>> utf16.to_points(3), utf16.to_points(2), utf16.from_points(2)
    (2, None, 3)
    """

    def __init__(self, doubled: Iterable[int] = (), skipped: Iterable[int] = (), lead: int = 0):
        changes = sorted([(place, 1) for place in doubled] + [(place, -1) for place in skipped])
        self._lead = lead
        self._places = [place for place, _ in changes]
        self._shifts = [lead]  # the surplus of units before each change, and after the last
        self._ends: list[int] = []  # the count of units just after each change
        for place, change in changes:
            self._shifts.append(self._shifts[-1] + change)
            self._ends.append(place + 1 + self._shifts[-1])
        self.is_plain = not changes and not lead

    @classmethod
    def utf16(cls, text: str) -> "Counting":
        """Code units, as Java counts."""
        return cls(astral_places(text))

    def from_points(self, offset: int) -> int:
        return offset + self._shifts[bisect_left(self._places, offset)]

    def to_points(self, offset: int) -> int | None:
        """None for an offset in the middle of a character. Next to a skipped one, before it."""
        if offset < self._lead:
            return 0
        passed = bisect_right(self._ends, offset)
        if passed and self._ends[passed - 1] == offset and self._step(passed - 1) < 0:
            return self._places[passed - 1]
        point = offset - self._shifts[passed]
        return None if passed < len(self._places) and point > self._places[passed] else point

    def _step(self, change: int) -> int:
        return self._shifts[change + 1] - self._shifts[change]


def astral_places(text: str) -> list[int]:
    """Where the characters past U+FFFF stand."""
    return [] if text.isascii() else [found.start() for found in ASTRAL.finditer(text)]
