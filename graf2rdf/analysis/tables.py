"""What analyses answer with."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from typing import TypeAlias

Cell: TypeAlias = str | int | float | None
Row: TypeAlias = tuple[Cell, ...]
_ROWS_IN_JUPYTER = 50


@dataclass(frozen=True, slots=True)
class Table:
    """Rows of plain values. Iterating gives each as a dict, as `pandas.DataFrame` takes them."""

    columns: tuple[str, ...]
    rows: list[Row] = field(default_factory=list)

    def __iter__(self) -> Iterator[dict[str, Cell]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{escape(name)}</th>" for name in self.columns)
        body = "".join(
            "<tr>" + "".join(f"<td>{escape(shown(cell))}</td>" for cell in row) + "</tr>"
            for row in self.rows[:_ROWS_IN_JUPYTER]
        )
        return f"<table><tr>{head}</tr>{body}</table><p>Rows: {len(self):,}</p>"


def shown(cell: Cell) -> str:
    """A cell for people to read."""
    return "" if cell is None else f"{cell:.4f}" if isinstance(cell, float) else str(cell)


def share(part: float, whole: float) -> float | None:
    """A proportion, which is undefined where there is nothing to take it of."""
    return part / whole if whole else None
