"""In every topic, what a column declares is what a problem is held to."""

import math

import pytest

from tests.tables.saving import MAIN, attempt, clean_tables, save_csv, schema_of


def limited_cells(topic):
    """Each column of the clean problem that has a range, with a value just outside it."""
    schema = schema_of(topic)
    for name, table in clean_tables(topic).items():
        for column in schema.tables.get(name, ()):
            if column.allowed and column.name in table.rows[0]:
                low, high = column.extremes
                if column.limits.least > -math.inf or column.limits.above > -math.inf:
                    yield name, column.name, math.floor(low) - 1
                if column.limits.most < 1e12:
                    yield name, column.name, high + 1


@pytest.mark.parametrize("topic", MAIN)
def test_a_value_outside_its_range_is_refused_at_its_cell(topic, tmp_path):
    cells = list(limited_cells(topic))
    assert len(cells) >= 2
    for table, column, value in cells:
        tables = clean_tables(topic)
        # The second station is the first that has both kinds of pump.
        row = 2 if table == "stations" else 1
        tables[table].put(row, column, f"{value:.0f}")
        error = attempt(topic, save_csv(tables, tmp_path)).error
        assert f"{table}.csv, row {row + 1}, column {column}: must" in error


@pytest.mark.parametrize("topic", MAIN)
def test_every_default_is_allowed(topic):
    schema = schema_of(topic)
    columns = [column for table in (*schema.tables.values(), schema.settings) for column in table]
    given = [c for c in columns if c.default is not None and c.default == c.default]
    assert given
    assert [column.name for column in given if column.fault(column.default)] == []
