"""A result as HTML, for a notebook."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from ._cells import is_missing
from ._tables import listed

_MOST_ROWS = 20


def fragment(headline: Mapping[str, object], table: Any, chart: str = "") -> str:
    """Some figures, the first rows of a table, and an SVG chart."""
    figures = " · ".join(
        f"{name.replace('_', ' ')} <b>{_text(value)}</b>"
        for name, value in headline.items()
        if value is not None
    )
    columns = {title: cells for title, cells in table.items() if "_theorem_" not in title}
    count = max(map(len, columns.values()), default=0)
    rows = zip(*(listed(cells[:_MOST_ROWS]) for cells in columns.values()), strict=True)
    body = "".join(_row("td", row) for row in rows)
    rest = f"<p>and {count - _MOST_ROWS:,} more rows</p>" if count > _MOST_ROWS else ""
    chart = chart.replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
    # The classes keep MathJax from reading a name with dollars in it as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{figures}</p>'
        f'<div style="overflow-x:auto"><table><thead>{_row("th", columns)}</thead>'
        f"<tbody>{body}</tbody></table></div>{rest}{chart}</div>"
    )


def _row(tag: str, cells: Iterable[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"


def _text(value: object) -> str:
    if is_missing(value):
        return ""
    return escape(f"{value:.6g}" if isinstance(value, float) else str(value))
