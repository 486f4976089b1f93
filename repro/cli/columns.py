"""A topic's columns and settings in words, for the help, the example workbook and the guides."""

import math
from importlib import import_module

from repro.schema import Column, Schema


def schema_of(topic: str) -> Schema:
    return import_module(f"repro.{topic}.schema").SCHEMA


def plain_meaning(column: Column) -> str:
    return column.meaning.replace("`", "")


def when_empty(column: Column) -> str:
    default = column.default
    if default is None:
        return "required"
    if isinstance(default, str):
        return default or "none"
    if math.isnan(default):
        return "required, except on the last row" if column.header_required else "none"
    return "no limit" if math.isinf(default) else f"{default:g}"
