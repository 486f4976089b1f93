"""Users' tables, in and out: text files, workbooks, and tables held in Python.

`reading` leads a source through three stages, in one direction: `sources` finds the raw cells,
`layout` tells the data from what surrounds them, and `cells` gives them their values. No stage
imports a later one. All three build on `headers` and `notation`, which judge a single text.
"""

from repro.tables.answers import only_tables, read_answer
from repro.tables.names import ABOUT_SHEET
from repro.tables.problems import write_problem
from repro.tables.reading import Data, Source, read
from repro.tables.sources.finding import SUFFIXES
from repro.tables.writing import write, write_for_programs

__all__ = [
    "ABOUT_SHEET",
    "SUFFIXES",
    "Data",
    "Source",
    "only_tables",
    "read",
    "read_answer",
    "write",
    "write_for_programs",
    "write_problem",
]
