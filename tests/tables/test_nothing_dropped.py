"""A limit, a cost, a table or an error is never left out in silence, in any topic."""

import networkx as nx
import pytest

from repro import InputError, InputWarning, flows
from tests.tables.saving import (
    MAIN,
    Table,
    assert_clean,
    attempt,
    clean_tables,
    rewrite,
    save_csv,
    save_ods,
    save_xlsx,
    schema_of,
)


def with_column(topic, table, header, value):
    tables = clean_tables(topic)
    head, *rows = tables[table].rows
    tables[table].rows = [[*head, header], *([*row, value] for row in rows)]
    return tables


@pytest.mark.parametrize(
    ("topic", "table", "header", "kind"),
    [
        *(("flows", "arcs", h, "a lower bound") for h in ("min_flow", "LB", "Lower bound (t/h)")),
        *(("flows", "arcs", h, "a lower bound") for h in ("minflow", "MinRate", "flow_min")),
        *(("flows", "arcs", h, "a lower bound") for h in ("low", "lbound")),
        ("flows", "arcs", "fixed_cost", "a cost"),
        ("flows", "nodes", "min_storage", "a lower bound"),
        ("speed", "route", "max_wait", "an upper bound"),
        ("speed", "route", "Waiting costs", "a cost"),
        ("maintenance", "groups", "min_interval", "a lower bound"),
        ("pipeline", "segments", "min_temp_c", "a lower bound"),
        ("containers", "ports", "safety stock", "a lower bound"),
        ("containers", "ports", "storage_capacity", "an upper bound"),
    ],
)
def test_a_limit_or_cost_that_the_model_lacks_is_refused(topic, table, header, kind, tmp_path):
    error = attempt(topic, save_csv(with_column(topic, table, header, "4"), tmp_path)).error
    assert f"{table}.csv, row 1, column {header!r}: it looks like {kind}" in error
    set_aside = with_column(topic, table, f"#{header}", "4")
    assert_clean(topic, attempt(topic, save_csv(set_aside, tmp_path)))


@pytest.mark.parametrize("topic", MAIN)
@pytest.mark.parametrize(
    ("header", "value", "note"),
    [
        ("Max draught", "12", "takes no account"),
        ("Cost centre", "4711", "takes no account"),
        ("lower_bound", "0", "ignored the columns"),
        ("Limit", "ask Li", "ignored the columns"),
        ("wait_min", "20", "ignored the columns"),
    ],
)
def test_a_column_that_may_be_harmless_gets_a_note(topic, header, value, note, tmp_path):
    tables = with_column(topic, MAIN[topic], header, value)
    assert_clean(topic, attempt(topic, save_csv(tables, tmp_path)), note)


@pytest.mark.parametrize("topic", MAIN)
def test_every_table_beside_a_named_file_is_named(topic, tmp_path):
    schema, tables = schema_of(topic), clean_tables(topic)
    named = {name: table for name, table in tables.items() if name not in schema.optional}
    named.pop("settings", None)
    beside = ["settings", *schema.optional]
    save_csv({name: Table([["a"], [1]]) for name in (*beside, "#settings", "other")}, tmp_path)
    notes = attempt(topic, save_xlsx(named, tmp_path)).notes
    assert [name for name in beside if f"/{name}.csv: it was not read" not in notes] == []
    assert "#settings" not in notes
    assert "other" not in notes


def test_files_that_are_all_named_get_no_note(tmp_path):
    files = sorted(save_csv(clean_tables("flows"), tmp_path).iterdir())
    assert_clean("flows", attempt("flows", files))
    by_name = {file.stem: file for file in files if file.stem != "settings"}
    assert "settings.csv: it was not read" in attempt("flows", by_name, horizon=9).notes


@pytest.mark.parametrize("topic", MAIN)
@pytest.mark.parametrize(
    ("attributes", "shown"),
    [
        ('office:value-type="error"', "#DIV/0!"),
        ('office:value-type="float" office:value="0" table:formula="of:=1/0"', "#DIV/0!"),
        ('office:value-type="float" office:value="0"', "Err:502"),
        ('office:value-type="currency" office:value="0"', "#NV"),
        ('office:value-type="string" office:string-value=""', "#¡REF!"),
        ('table:formula="of:=A1"', "#NAME?"),
        ('office:value-type="float"', "40"),
    ],
)
def test_an_error_in_an_ods_file_is_refused(topic, attributes, shown, tmp_path):
    tables = clean_tables(topic)
    table = tables[MAIN[topic]]
    columns = schema_of(topic).tables[MAIN[topic]]
    name = [c.name for c in columns if c.kind == "number" and c.name in table.rows[0]][-1]
    table.put(2, name, "HERE")
    old, new = 'office:value-type="string"><text:p>HERE', f"{attributes}><text:p>{shown}"
    error = attempt(topic, rewrite(save_ods(tables, tmp_path), lambda t: t.replace(old, new))).error
    assert f"row 3, column {name}" in error
    assert shown in error


def test_a_narrow_column_of_an_ods_file_is_no_error(tmp_path):
    def narrowed(text):
        assert "content" not in text or '="0.0"><text:p>0.0<' in text
        return text.replace('="0.0"><text:p>0.0<', '="0.0"><text:p>###<')

    assert_clean(
        "flows", attempt("flows", rewrite(save_ods(clean_tables("flows"), tmp_path), narrowed))
    )


def trade():
    graph = nx.DiGraph()
    graph.add_nodes_from([("mine", {"demand": -5}), ("port", {"demand": 5}), "inn"])
    graph.add_weighted_edges_from([("mine", "port", 1), ("port", "mine", 7)], capacity=9)
    return graph


def test_the_demand_of_networkx_keeps_its_meaning():
    graph = trade()
    with pytest.warns(InputWarning, match="supply_rate is its negative"):
        network = flows.from_networkx(graph, 1, transit_time=0, cost="weight", supply_rate="demand")
    assert network.nodes["supply_rate"].tolist() == [5, -5, 0]
    assert graph.nodes["port"] == {"demand": 5}
    with pytest.raises(InputError, match="would put the stock where it is needed"):
        flows.from_networkx(graph, 1, transit_time=0, cost="weight", initial_storage="demand")


def test_a_lower_bound_on_an_edge_is_refused():
    graph = trade()
    graph.edges["port", "mine"]["lower_bound"] = 2
    with pytest.raises(InputError, match=r"'lower_bound'.*a lower bound"):
        flows.from_networkx(graph, 1, transit_time=0, cost="weight", supply_rate="demand")


@pytest.mark.parametrize(
    ("topic", "table", "column"),
    [
        *(("flows", *place) for place in (("nodes", "node"), ("arcs", "from"), ("arcs", "to"))),
        ("pipeline", "stations", "station"),
        ("pipeline", "segments", "from_station"),
        *(("containers", *place) for place in (("ports", "port"), ("calls", "service"))),
    ],
)
def test_a_name_misspelt_on_one_row_is_named(topic, table, column, tmp_path):
    tables = clean_tables(topic)
    name = tables[table].rows[1][tables[table].column(column)]
    tables[table].put(1, column, f"{name}.")
    assert name in attempt(topic, save_csv(tables, tmp_path)).error
