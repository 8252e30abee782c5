"""What all results share: fields, text, files, and their look in a notebook."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import cached_property
from types import SimpleNamespace
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar, overload

from . import _core
from ._frames import Frame, frame_of_rows
from ._labels import Labels
from ._notebook import fragment
from ._tables import Path

T = TypeVar("T")


class Forms(Protocol):
    """A result as "text", as "json", and in the other forms that it has."""

    def __getitem__(self, form: str, /) -> str: ...


class Result:
    """A result whose attributes are the fields of the command line's JSON."""

    _FILES: ClassVar[tuple[str, ...]] = ("json",)
    # Results with a row for each job also have a "head": their JSON without those rows.
    _FIELDS: ClassVar[str] = "json"

    def __init__(self, forms: Forms, labels: Labels | None = None) -> None:
        self._forms = forms
        self._labels = labels or Labels()

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self._forms[self._FIELDS]))

    def to_json(self) -> str:
        """Return the JSON that the command line prints."""
        return self._forms["json"]

    def save(self, path: Path) -> None:
        """Write the file that the command line would, in the form that its extension names."""
        content: str | bytes = self._forms[_core.format_of(path, self._FILES)]
        _core.write_bytes(path, content.encode() if isinstance(content, str) else content)

    def __repr__(self) -> str:
        return self._forms["text"].rstrip()


class Paged(Result):
    """A result that has a page of its own."""

    def to_html(self) -> str:
        """Return the page, as one self-contained HTML document."""
        return self._forms["html"]


class Charted(Result):
    """A result that shows in a notebook as some figures, a table and a chart."""

    _FILES: ClassVar[tuple[str, ...]] = ("json", "csv", "xlsx", "svg", "html")
    _HEADLINE: ClassVar[tuple[str, ...]]

    def to_svg(self) -> str:
        """Return the chart."""
        return self._forms["svg"]

    def _table(self) -> Frame:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        headline = {name: getattr(self, name) for name in self._HEADLINE}
        return fragment(headline, self._table(), self.to_svg())


class Field(Generic[T]):
    """The field of a result's JSON that bears this attribute's name."""

    def __init__(self, doc: str, convert: Callable[[Any], T] | None = None) -> None:
        self.__doc__ = doc
        self._convert = convert

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, result: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, result: Result, owner: type | None = None) -> T: ...
    def __get__(self, result: Result | None, owner: type | None = None) -> Self | T:
        if result is None:
            return self
        if self._name not in vars(result):
            vars(result)[self._name] = self._value(result._fields[self._name], result._labels)
        value: T = vars(result)[self._name]
        return value

    def __set__(self, result: Result, value: T) -> None:
        raise AttributeError(f"{self._name} cannot be changed")

    def _value(self, value: Any, labels: Labels) -> Any:
        return self._convert(value) if self._convert else _plain(self._name, value, labels)


class Rows(Field[Frame]):
    """A field that is a list of rows, as a table."""

    def __init__(self, doc: str, titles: str = "") -> None:
        super().__init__(doc)
        self._titles = titles

    def _value(self, value: Any, labels: Labels) -> Frame:
        return frame_of_rows(value, labels, self._titles)


def _plain(title: str, value: Any, labels: Labels) -> Any:
    """JSON with attributes in place of keys, and with the user's labels in place of names."""
    if isinstance(value, dict):
        return SimpleNamespace(**{key: _plain(key, part, labels) for key, part in value.items()})
    if isinstance(value, list):
        return [_plain(title, part, labels) for part in value]
    side = labels.of_field(title)
    return side.label(value) if side and isinstance(value, str) else value
