"""Users' tables, in and out: CSV, TSV, Excel workbooks and DataFrames."""

from repro.tables.given import frozen_table
from repro.tables.reading import Data, Source, read
from repro.tables.schema import Column, Schema
from repro.tables.sources import SUFFIXES
from repro.tables.writing import write

__all__ = ["SUFFIXES", "Column", "Data", "Schema", "Source", "frozen_table", "read", "write"]
