"""Warnings, and the exceptions that are more than a ValueError."""

import sys
import warnings
from collections.abc import Sequence
from types import FrameType


class EdgeskipWarning(UserWarning):
    """Something that you should know, though the work went ahead.

    Attributes:
        kind: What it is about, such as "unawarded" or "over-cap". The text may be reworded in a
            later version, and this may not.
        names: All the jobs or machines that it speaks of.
    """

    __module__ = "edgeskip"

    def __init__(self, *message: object, kind: str = "", names: Sequence[str] = ()) -> None:
        super().__init__(*message)
        self.kind = kind
        self.names = list(names)


class FileError(OSError, ValueError):
    """A file could not be read or written. Like all bad input, this is a ValueError."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


def warn(message: str, kind: str, names: Sequence[str] = ()) -> None:
    """Warn at the nearest line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("edgeskip."):
        frame, level = frame.f_back, level + 1
    warnings.warn(EdgeskipWarning(message, kind=kind, names=names), stacklevel=level)
