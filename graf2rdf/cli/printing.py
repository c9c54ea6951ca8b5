"""The tables of an analysis, in the formats of a query's answer or as records."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from io import TextIOWrapper
from pathlib import Path

from pyoxigraph import Literal, NamedNode

from graf2rdf.analysis.documents import excerpt
from graf2rdf.analysis.tables import Cell, Table, shown
from graf2rdf.cli.console import Console
from graf2rdf.cli.tables import print_result
from graf2rdf.corpus.files import refuse_input, replacing
from graf2rdf.problems import UsageError, near
from graf2rdf.rdf.names import XSD
from graf2rdf.store.output import TABULAR, format_of
from graf2rdf.store.results import Result

_OVERVIEW_ROWS = 20
_SEVERAL = ("table", "records")  # the other formats hold one table


class Report(Console):
    """Checks the options of `add_report` before the work, and follows them after it.

    `usual` are the tables shown by default; a format that holds only one takes the first.
    """

    def __init__(self, given: Namespace, usual: list[str]) -> None:
        super().__init__(given)
        self.path = None if given.output in (None, "-") else Path(given.output)
        if self.path:
            refuse_input(self.path, [*given.inputs, *(given.against or ()), given.text])
        self.format = format_of(given.format, str(self.path or "")) or "table"
        if self.format not in (known := [*_SEVERAL, *TABULAR]):
            raise UsageError(f"{self.format!r} is no format of tables. {near(self.format, known)}")
        self.names = list(given.tables) if given.show == ["all"] else given.show
        for name in self.names:
            if name not in given.tables:
                raise UsageError(f"there is no table {name}. {near(name, list(given.tables))}")
        if self.format in TABULAR and len(self.names) > 1:
            remedy = "Choose it with --show, or use --format records, which is JSON."
            raise UsageError(f"{self.format} holds one table. {remedy}")
        if (given.limit or 0) < 0:
            raise UsageError("--limit is a number of rows, or 0 for all")
        self.names = self.names or usual[: 1 if self.format in TABULAR else None]
        overview = self.format == "table" and len(self.names) > 1
        self.limit = _OVERVIEW_ROWS if given.limit is None and overview else given.limit or None

    def show(self, table_named: Callable[[str], Table]) -> int:
        """Write the tables, and return the exit status."""
        self.__exit__()
        whole = {name: table_named(name) for name in self.names}
        tables = {name: Table(t.columns, t.rows[: self.limit]) for name, t in whole.items()}
        with self._output():
            if self.format == "records":
                data = {name: list(table) for name, table in tables.items()}
                text = json.dumps(data, ensure_ascii=False, indent=1) + "\n"
                sys.stdout.buffer.write(text.encode())
            elif self.format in TABULAR:
                (table,) = tables.values()
                print_result(Result.of_values(table.columns, table.rows), self.format)
            else:
                for place, (name, table) in enumerate(tables.items()):
                    if len(tables) > 1:
                        print("\n" * bool(place) + name.capitalize())
                    rows = (tuple(map(_readable, table.columns, row)) for row in table.rows)
                    print_result(Result("select", table.columns, rows), "table")
                    if rest := len(whole[name]) - len(table):
                        print(f"and {rest:,} more; --limit 0 shows all")
        return 1 if self.errors else 0

    @contextmanager
    def _output(self) -> Iterator[None]:
        if self.path is None:
            yield
            return
        with replacing(self.path) as file, redirect_stdout(TextIOWrapper(file, "utf-8")) as text:
            yield
            text.detach()


def _readable(column: str, cell: Cell) -> Literal:
    if isinstance(cell, int | float):
        return Literal(shown(cell), datatype=NamedNode(XSD + "double"))
    return Literal(excerpt(shown(cell), 40) if column == "members" else shown(cell))
