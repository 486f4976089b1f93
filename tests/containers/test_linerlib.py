"""The reader of LINERLIB, on an invented network in its format."""

import pytest

from repro import InputError, InputWarning, containers

PORTS = """UNLocode\tname\tLongitude\tLatitude\tCostPerFULL
XAAAA\tAyport\t10.5\t50\t200.00
XBBBB\tBeeport\t14\t52\t100.00
XCCCC\tSeaport\t18\t55\t60.00
XDDDD\tUnused\t0\t0\tNULL
"""
DISTANCES = """fromUNLOCODe\tToUNLOCODE\tDistance\tDraft
XAAAA\tXBBBB\t900\t
XAAAA\tXBBBB\t500\t12
XBBBB\tXAAAA\t500\t
XBBBB\tXCCCC\t100\t
XCCCC\tXBBBB\t100\t
"""
LOG = """****Best found solution****
service 0 service id 0
capacity 100
 # vessels 2
1\tXAAAA\tAyport
2\tXBBBB\tBeeport

 voyage duration in weeks 2
service 1 service id 1
capacity 50
 # vessels 1
2\tXBBBB\tBeeport
3\tXCCCC\tSeaport
 ------Flow Solution ------
ID:0 XAAAA->XCCCC Transported 40, trans in %: 100
 Path XAAAA_0->XBBBB_0
XBBBB_1->XCCCC_1
ID:1 XBBBB->XAAAA Transported 10, trans in %: 50
 Path XBBBB_0->XAAAA_0
 ******* Rejected *******
ID:1 XBBBB->XAAAA Rejected 10, in %: 50
"""
FILES = {"data/ports.csv": PORTS, "data/dist_dense.csv": DISTANCES}
FILES["results/2014/Baltic_best_base.log"] = LOG


def write(folder, old="", new=""):
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.replace(old, new), encoding="utf-8")
    return folder


def test_the_cargo_gives_the_trade_and_the_free_slots(tmp_path):
    liner = containers.read_linerlib(write(tmp_path), "Baltic")
    assert liner.ports["supply"].tolist() == [10, 0, 40]
    assert liner.ports["demand"].tolist() == liner.ports["stock"].tolist() == [40, 10, 0]
    assert liner.ports["load_cost"].tolist() == [100, 50, 30]
    assert liner.calls["free_slots"].tolist() == [120, 180, 20, 100]
    assert liner.calls["day"].tolist() == [1, 8, 2, 5]
    assert liner.calls["sailing_cost"].tolist() == [14, 14, 6, 8]
    assert liner.weeks == 3
    # Each week Seaport sends its 40 to Beeport, which passes 30 on to Ayport.
    aboard = zip(*(liner.aboard[name] for name in ("port", "day", "containers")), strict=True)
    assert sorted(aboard) == [("XAAAA", 1, 30), ("XBBBB", 2, 40)]
    assert containers.check(liner, containers.solve(liner, "mean-value", scenarios=2))


def test_every_assumption_can_be_changed(tmp_path):
    liner = containers.read_linerlib(
        write(tmp_path),
        tmp_path / "results/2014/Baltic_best_base.log",
        **{"lift_share": 1, "holding_cost": 10, "shortage_cost": 700, "sailing_cost": 1},
        **{"weeks_in_stock": 2, "stagger": 0, "starts_loaded": False, "weeks": 5, "variation": 0},
        **{"twenty_foot_share": 0.25, "twenty_foot_price": 0.5},
    )
    assert liner.by_port("stock").tolist() == [[40, 10, 0], [60, 15, 0]]
    costs = [
        liner.by_port(f"{kind}_cost")[:, 0].tolist() for kind in ("load", "holding", "shortage")
    ]
    assert costs == [[100, 200], [5, 10], [350, 700]]
    assert liner.calls["day"].tolist() == [1, 8, 1, 4]
    assert (len(liner.aboard["day"]), liner.weeks, liner.variation) == (0, 5, 0)


def test_the_wrong_demands_of_worldsmall_are_noted_by_name_or_by_path(tmp_path):
    log = write(tmp_path) / "results/2014/WorldSmall_Best_Base.log"
    log.write_text(LOG, encoding="utf-8")
    for network in ("WorldSmall", log):
        with pytest.warns(InputWarning, match="LINERLIB itself calls wrong"):
            containers.read_linerlib(tmp_path, network)


def test_a_voyage_that_its_vessels_cannot_sail_in_time_takes_longer(tmp_path):
    folder = write(tmp_path, "duration in weeks 2", "duration in weeks 2.4")
    assert containers.read_linerlib(folder, "Baltic").services["weeks"].tolist() == [3, 1]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("60.00", "NULL", "ports.csv, column CostPerFULL: .* XCCCC"),
        ("XCCCC\tXBBBB\t100", "", "no distance from XCCCC to XBBBB"),
        ("XBBBB_1->XCCCC_1", "XAAAA_1->XCCCC_1", "row 17: service 1 does not call"),
        ("capacity 50", "", "service 1 lacks"),
        ("capacity 50", "capacity 5", "service 1 carries 40, more than its capacity"),
        ("ID:", "Cargo ", "does not list"),
        ("Transported 40", "Transported 4x", "row 15: expected a cargo's ports"),
        ("XBBBB_1->XCCCC_1", "", "row 15: its path does not lead from XAAAA to XCCCC"),
        (" Path XAAAA_0->XBBBB_0", "", "row 15: its path does not lead"),
        (LOG[LOG.index("ID:1") :], "", "cut short"),
        (LOG, LOG + LOG, "row 23: service 0 is listed twice"),
        ("Distance", "Miles", "dist_dense.csv: it is not as in LINERLIB"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        containers.read_linerlib(write(tmp_path, old, new), "Baltic")


@pytest.mark.parametrize(
    ("network", "assumed", "words"),
    [
        ("Baltik", {}, "did you mean 'Baltic'"),
        ("WAF", {}, "no WAF_base_best.log"),
        ("Baltic", {"days_in_port": 4}, "service 1 no time to sail"),
        ("Baltic", {"lift_share": -1}, "lift_share must be a finite number, not negative"),
        ("Baltic", {"holding_cost": "4"}, "holding_cost must be a finite"),
        ("Baltic", {"stagger": 0.5}, "stagger must be a whole number"),
    ],
)
def test_a_wrong_argument_is_named(tmp_path, network, assumed, words):
    with pytest.raises(InputError, match=words):
        containers.read_linerlib(write(tmp_path), network, **assumed)
