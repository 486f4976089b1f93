"""Columns, each declared once with its unit, default and allowed values.

Both the problems and the reader of files build on this layer, and it reads no file itself. A topic
lists its columns in its own ``schema.py``. From that list follow the validation of a problem, the
reading of its files, the help of the command, and the tables of the guides.
"""

from repro.schema.columns import Column, Schema
from repro.schema.frozen import frozen_table
from repro.schema.ranges import NOT_NEGATIVE, POSITIVE, Range
from repro.schema.validation import declared_faults

__all__ = [
    "NOT_NEGATIVE",
    "POSITIVE",
    "Column",
    "Range",
    "Schema",
    "declared_faults",
    "frozen_table",
]
