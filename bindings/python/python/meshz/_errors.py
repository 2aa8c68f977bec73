"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class Error(Exception):
    """The base of this package's exceptions. A file that cannot be opened raises `OSError` instead."""


class MalformedError(Error, ValueError):
    """The input breaks the rules of its format."""


class TruncatedError(Error, ValueError):
    """The input ends before all that it announces."""


class DamagedError(Error, ValueError):
    """A checksum does not match."""


class UnsupportedError(Error, ValueError):
    """The input may be valid, but needs something that this release lacks."""


class LimitError(Error, ValueError):
    """The input exceeds `memory_limit`, or another documented limit."""


class InvalidError(Error, ValueError):
    """An option or a mesh cannot be used."""


class MeshWarning(UserWarning):
    """Something that the command would warn of."""


class LossWarning(MeshWarning):
    """Data was left out or made coarser."""


def warn(notes: Iterable[tuple[str, bool]], prefix: str = "") -> None:
    """Give each text as a warning at the first line outside this package; a `LossWarning` if it says so."""
    for text, is_loss in notes:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(prefix + text, LossWarning if is_loss else MeshWarning, stacklevel=level)
