"""Says which page holds which table, and accounts for every page that holds none.

A page is known by its name. One with another name is known by its columns, but only for a table
that cannot be done without: an optional one may have been renamed to put it aside.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from repro.errors import Fault, InputError
from repro.schema import Column, Schema
from repro.tables.headers import HEADER_ROWS_SEARCHED, SETTINGS_COLUMNS, known_headers
from repro.tables.names import ABOUT_SHEET, is_misspelt, key, stem
from repro.tables.sources.finding import Found, files_beside
from repro.tables.sources.page import Grid, Page

_SET_ASIDE = "to leave it out, start its name with #"


@dataclass
class Match:
    """The tables that were found, and what must be said of the other pages.

    Attributes:
        grids: By table, what messages call its page, and its raw cells.
    """

    grids: dict[str, tuple[str, Grid]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)


def match_tables(found: Found, schema: Schema) -> Match:
    """Give each table of the schema its page, and load it."""
    matcher = _Matcher(found, schema)
    for table in matcher.named:
        matcher.find(table)
    matcher.note_spare_pages()
    matcher.note_files_beside()
    return matcher.match


class _Matcher:
    """Hands out the pages of a source, one table after another.

    Attributes:
        named: By table, its pages. At first these are the ones that bear its name.
        spare: The other pages that are not empty, each with the tables that its header suits.
    """

    def __init__(self, found: Found, schema: Schema) -> None:
        self.found, self.schema, self.match = found, schema, Match()
        self.required = [table for table in schema.tables if table not in schema.optional]
        tables = {**schema.tables, "settings": SETTINGS_COLUMNS}
        pages = [page for page in found.pages if not page.name.startswith("#")]
        pages = _without_other_problems(pages, self.required, self.match)
        self.named = {table: _named(pages, table, tables) for table in tables}
        others = [page for page in pages if page not in chain(*self.named.values())]
        others = [page for page in others if key(page.name) != ABOUT_SHEET or len(pages) == 1]
        self.spare = {page: held for page in others if (held := _fits(page, schema)) is not None}

    def find(self, table: str) -> None:
        own, visible = self.named[table], [page for page in self.spare if not page.hidden]
        alike = [page for page in visible if table in self.spare[page]]
        # A sheet in view with the table's columns counts for more than a hidden one with its name.
        if alike and own and all(page.hidden for page in own):
            self.spare |= {page: [table] for page in own}
            own.clear()
        if not own:
            own += self._by_columns(table, visible, alike)
        if len(own) > 1:
            labels = " and ".join(page.label for page in own)
            self._refuse(f"{labels} both hold the table {table}", self.found.label)
        elif own:
            self._load(table, own[0])
        self.spare = {page: held for page, held in self.spare.items() if page not in own}

    def _by_columns(self, table: str, visible: list[Page], alike: list[Page]) -> list[Page]:
        """The pages for a table whose name none bears.

        Args:
            table: Its name.
            visible: The spare pages that are not hidden.
            alike: Those of them that have its columns.
        """
        is_lone = len(visible) == 1 and (self.required or list(self.schema.tables)) == [table]
        if is_lone and "settings" not in self.spare[visible[0]]:
            return visible
        # A page that could also be a copy of a table that is there is taken for one.
        alike = [page for page in alike if not any(map(self.named.get, self.spare[page]))]
        if not alike:
            self._report_absence(table, visible)
        elif table in self.schema.optional:
            message = (
                f"it has the columns of {' or '.join(self.spare.pop(alike[0]))}, but not the name"
            )
            self._refuse(f"{message}; rename it, or {_SET_ASIDE}", alike[0].label)
            return []
        elif len(alike) == 1 and alike[0].name:
            self.match.notes.append(Fault(f"read as the table {table}", alike[0].label))
        return alike

    def _report_absence(self, table: str, visible: list[Page]) -> None:
        if misspelt := next((page for page in visible if is_misspelt(page.name, table)), None):
            message = f"found {misspelt.name!r}; did you mean {table!r}? Or {_SET_ASIDE}"
            self._refuse(message, self.found.label)
            del self.spare[misspelt]
        elif table in self.required:
            message = f"the table {table} is missing: {self.found.needs.format(table)}"
            self._refuse(message, self.found.label)

    def _load(self, table: str, page: Page) -> None:
        if page.hidden:
            self.match.notes.append(Fault("the sheet is hidden, but was read", page.label))
        try:
            grid = page.load(
                self.schema.tables.get(table, [*SETTINGS_COLUMNS, *self.schema.settings])
            )
        except InputError as error:
            self.match.faults += error.faults
        else:
            self.match.grids[table] = page.label, grid
            self.match.notes += grid.notes

    def _refuse(self, message: str, label: str) -> None:
        self.match.faults.append(Fault(message, label))

    def note_spare_pages(self) -> None:
        for page, held in self.spare.items():
            what = "this hidden sheet was not read" if page.hidden else "it was not read"
            why = "as it is none of the tables"
            if held:
                why = f"although it has the columns of {' or '.join(held)}"
            self.match.notes.append(Fault(f"{what}, {why}", page.label))

    def note_files_beside(self) -> None:
        """A file that is named is read alone, but more of its problem may lie beside it."""
        wanted = [*self.schema.tables, *(["settings"] if self.schema.settings else [])]
        absent = [table for table in wanted if not self.named[table]]
        for table, file in files_beside(self.found.files, absent):
            message = (
                f"it was not read, although it may hold the table {table}. "
                "To have it read, give the folder in place of the file"
            )
            self.match.notes.append(Fault(message, str(file)))


def _file_name(page: Page) -> str:
    return key(stem(page.workbook) if page.workbook else page.name)


def _without_other_problems(pages: list[Page], required: list[str], match: Match) -> list[Page]:
    """Leave out a workbook that repeats a table with a file of its own: a backup, or an answer.

    Args:
        pages: All those of the source.
        required: The tables that the problem needs.
        match: Takes the notes.
    """
    own_files = {_file_name(page) for page in pages if _file_name(page) in map(key, required)}
    others = dict.fromkeys(
        page.workbook
        for page in pages
        if key(page.name) in own_files - {_file_name(page)} and _file_name(page) not in own_files
    )
    match.notes += [
        Fault("it was not read, as other files hold its tables", file) for file in others
    ]
    return [page for page in pages if page.workbook not in others]


def _named(pages: Sequence[Page], table: str, tables: Mapping[str, Sequence[Column]]) -> list[Page]:
    """The pages that bear the table's name. A workbook lends its name to its only unnamed sheet.

    Args:
        pages: All those of the source.
        table: The table's name.
        tables: The columns of every table, by its name.
    """
    own = [page for page in pages if key(page.name) == key(table)]
    filed = [page for page in pages if _file_name(page) == key(table)]
    for workbook in dict.fromkeys(page.workbook for page in filed):
        sheets = [page for page in filed if page.workbook == workbook]
        unnamed = [p for p in sheets if not p.hidden and key(p.name) not in map(key, tables)]
        if len(sheets) > 1:
            unnamed = [p for p in unnamed if any(known_headers(r, tables[table]) for r in _head(p))]
        if workbook and not set(sheets) & set(own) and len(unnamed) == 1:
            own += unnamed
    return [page for page in own if page in filed] or own


def _head(page: Page, columns: Sequence[Column] = ()) -> list[Sequence[object]]:
    try:
        return list(islice(page.load(columns).rows, HEADER_ROWS_SEARCHED))
    except InputError as error:
        return [[error]]


def _fits(page: Page, schema: Schema) -> list[str] | None:
    """The tables that the page's header suits best, or None if the page is empty."""
    head = _head(page, [*chain(*schema.tables.values()), *SETTINGS_COLUMNS, *schema.settings])
    if not any(str(cell).strip() for row in head for cell in row):
        return None if len(head) < HEADER_ROWS_SEARCHED else []
    scores = {}
    for table, columns in schema.tables.items():
        needed = [column for column in columns if column.required]
        headers = [row for row in head if known_headers(row, needed) == len(needed)]
        scores[table] = max((known_headers(row, columns) for row in headers), default=0)
    best = max(scores.values())
    if not best and any(known_headers(row, schema.settings) for row in head):
        return ["settings"]
    return [table for table, score in scores.items() if best and score == best]
