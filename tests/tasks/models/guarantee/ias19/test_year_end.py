"""The shipped plan, from its insurer's extract to the IAS 19 figures in the warehouse."""

import pytest

from tests.support import FEW_PATHS, compute, series

SHIPPED = "guarantee-ias19"


def test_assets_at_reserves_tie_to_the_extract_of_31_december():
    run = compute(SHIPPED, "ias19.assets=reserves")
    assert series(run, "plan_assets", "members")[2027] == pytest.approx(
        series(run, "closing_reserves")[2026], abs=0.005
    )
    assert [note.text for note in run.notes if note.kind.needs_action] == []


def test_a_simulation_in_the_same_run_changes_no_ias19_figure():
    market = "market={curve: 3%, short_rate: {reversion: 0.05, volatility: 1%}}"
    alone, both = compute(SHIPPED), compute(SHIPPED, market, FEW_PATHS)
    assert both.details["ias19_by_member"].equals(alone.details["ias19_by_member"])
    assert series(both, "net_liability") == series(alone, "net_liability")


def test_members_add_up_in_the_warehouse_and_a_curve_is_replayed(work):
    curve = work.write("aa.csv", "Looptijd;Rente\n1;3%\n10;3,8%\n30;4,2%\n")
    work.run(SHIPPED, "--set", "ias19.discount_rate=aa.csv")
    [(total,)] = work.sql("select value from results where metric = 'obligation'")
    assert work.sql("select sum(obligation) from ias19_by_member") == [(pytest.approx(total),)]
    curve.unlink()
    assert work.command("rerun", SHIPPED).status == 0
