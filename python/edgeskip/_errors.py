"""Warnings, and the exceptions that are more than a ValueError."""

import sys
import warnings
from types import FrameType


class EdgeskipWarning(UserWarning):
    """Something that you should know, though the work went ahead."""

    __module__ = "edgeskip"


class FileError(OSError, ValueError):
    """A file could not be read or written. Like all bad input, this is a ValueError."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


def warn(message: str) -> None:
    """Warn at the nearest line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("edgeskip."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, EdgeskipWarning, stacklevel=level)
