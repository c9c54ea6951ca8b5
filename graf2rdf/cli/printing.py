"""The tables of an analysis, printed for people, as CSV or as JSON."""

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
from graf2rdf.corpus.files import replacing
from graf2rdf.problems import Problem, UsageError, near
from graf2rdf.rdf.names import XSD
from graf2rdf.store.results import Result

_OVERVIEW_ROWS = 20
_FORMATS = {".csv": "csv", ".json": "json", ".txt": "table", "": "table"}


class Watch(Console):
    """A console that knows the exit status."""

    status = 0

    def problem(self, problem: Problem) -> None:
        self.status |= problem.severity == "error"
        super().problem(problem)


class Report(Watch):
    """Checks the options of `add_report` before the work, and follows them after it.

    `usual` are the tables shown by default; CSV, which holds only one, takes the first.
    """

    def __init__(self, given: Namespace, usual: list[str]) -> None:
        super().__init__(given)
        self.path = None if given.output in (None, "-") else Path(given.output)
        self.format = given.format or _FORMATS.get(self.path.suffix.lower() if self.path else "")
        if not self.format:
            raise UsageError(f"the name {self.path} shows no format. Name one with --format.")
        self.names = list(given.tables) if given.show == ["all"] else given.show
        for name in self.names:
            if name not in given.tables:
                raise UsageError(f"there is no table {name}. {near(name, list(given.tables))}")
        if self.format == "csv" and len(self.names) > 1:
            raise UsageError("CSV holds one table. Choose it with --show, or write JSON.")
        if (given.limit or 0) < 0:
            raise UsageError("--limit is a number of rows, or 0 for all")
        self.names = self.names or usual[: 1 if self.format == "csv" else None]
        overview = self.format == "table" and len(self.names) > 1
        self.limit = _OVERVIEW_ROWS if given.limit is None and overview else given.limit or None

    def show(self, table_named: Callable[[str], Table]) -> int:
        """Write the tables, and return the exit status."""
        self.__exit__()
        whole = {name: table_named(name) for name in self.names}
        tables = {name: Table(t.columns, t.rows[: self.limit]) for name, t in whole.items()}
        with self._output():
            if self.format == "json":
                data = {name: list(table) for name, table in tables.items()}
                text = json.dumps(data, ensure_ascii=False, indent=1) + "\n"
                sys.stdout.buffer.write(text.encode())
            elif self.format == "csv":
                (table,) = tables.values()
                print_result(Result.of_values(table.columns, table.rows), "csv")
            else:
                for place, (name, table) in enumerate(tables.items()):
                    if len(tables) > 1:
                        print("\n" * bool(place) + name.capitalize())
                    rows = (tuple(map(_readable, table.columns, row)) for row in table.rows)
                    print_result(Result("select", table.columns, rows), "table")
                    if rest := len(whole[name]) - len(table):
                        print(f"and {rest:,} more; --limit 0 shows all")
        return self.status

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
