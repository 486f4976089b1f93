"""Says which page holds which table, and accounts for every page that holds none.

A page is known by its name. One with another name is known by its columns, but only for a table
that cannot be done without: an optional one may have been renamed to put it aside.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from repro.errors import Fault, InputError
from repro.schema import Column, Schema
from repro.tables.layout.headers import HEADER_ROWS_SEARCHED, known_headers
from repro.tables.names import ABOUT_SHEET, is_misspelt, key, stem
from repro.tables.settings import SETTINGS_COLUMNS
from repro.tables.sources.finding import Found
from repro.tables.sources.page import Page

_SET_ASIDE = "to leave it out, start its name with #"


@dataclass
class Match:
    """The page of each table that was found, and what must be said of the others."""

    pages: dict[str, Page] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)


def match_tables(found: Found, schema: Schema) -> Match:
    tables = {**schema.tables, "settings": SETTINGS_COLUMNS}
    required = [table for table in schema.tables if table not in schema.optional]
    match = Match()
    pages = [page for page in found.pages if not page.name.startswith("#")]
    pages = _without_other_problems(pages, required, match)
    named = {table: _named(pages, table, tables) for table in tables}
    spare = [page for page in pages if page not in chain(*named.values())]
    spare = [page for page in spare if key(page.name) != ABOUT_SHEET or len(pages) == 1]
    # What each spare page could hold. Those that are empty need no mention.
    fits = {page: held for page in spare if (held := _fits(page, schema)) is not None}

    for table, own in named.items():
        visible = [page for page in fits if not page.hidden]
        alike = [page for page in visible if table in fits[page]]
        if alike and own and all(page.hidden for page in own):
            fits |= {page: [table] for page in own}
            own.clear()
        if not own:
            # A page that could also be a copy of a table that is there is taken for one.
            alike = [page for page in alike if not any(named[other] for other in fits[page])]
            is_lone = len(visible) == 1 and (required or list(schema.tables)) == [table]
            if is_lone and "settings" not in fits[visible[0]]:
                own += visible
            elif alike and table not in schema.optional:
                own += alike
                if len(alike) == 1 and alike[0].name:
                    match.notes.append(Fault(f"read as the table {table}", alike[0].label))
            elif alike:
                message = f"it has the columns of {' or '.join(fits[alike[0]])}, but not the name"
                match.faults.append(Fault(f"{message}; rename it, or {_SET_ASIDE}", alike[0].label))
                del fits[alike[0]]
            elif misspelt := [page for page in visible if is_misspelt(page.name, table)]:
                message = f"found {misspelt[0].name!r}; did you mean {table!r}? Or {_SET_ASIDE}"
                match.faults.append(Fault(message, found.label))
                del fits[misspelt[0]]
            elif table in required:
                message = f"the table {table} is missing: {found.needs.format(table)}"
                match.faults.append(Fault(message, found.label))
        _take(table, own, match, found.label)
        fits = {page: held for page, held in fits.items() if page not in own}

    for page, held in fits.items():
        what = "this hidden sheet was not read" if page.hidden else "it was not read"
        why = f"it has the columns of {' or '.join(held)}" if held else "it is none of the tables"
        match.notes.append(Fault(f"{what}{', although' if held else ', as'} {why}", page.label))
    return match


def _take(table: str, pages: Sequence[Page], match: Match, source: str) -> None:
    if len(pages) > 1:
        labels = " and ".join(page.label for page in pages)
        match.faults.append(Fault(f"{labels} both hold the table {table}", source))
    elif pages:
        match.pages[table] = pages[0]
        if pages[0].hidden:
            match.notes.append(Fault("the sheet is hidden, but was read", pages[0].label))


def _file_name(page: Page) -> str:
    return key(stem(page.workbook) if page.workbook else page.name)


def _without_other_problems(pages: list[Page], required: list[str], match: Match) -> list[Page]:
    """Leave out a workbook that repeats a table with a file of its own: a backup, or an answer."""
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
    """The pages that bear the table's name. A workbook lends its name to its only unnamed sheet."""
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
