from datetime import date

import numpy as np
import polars as pl
import pytest

from schemas.scenarios.files import FileSettings
from tasks.ingest.publishers.curve_tables import CURVES
from tasks.ingest.sources import Source, ingest_source
from tests.support import noted, refusal

EIOPA = "data/files/curves/eiopa-rfr-2025-12-31.xlsx"
ECB = "data/files/curves/ecb-aaa-svensson-2026-10.csv"
# Made up: with these betas, the curve is flat at 3% compounded continuously.
FLAT = {"BETA0": 3, "BETA1": 0, "BETA2": 0, "BETA3": 0, "TAU1": 1, "TAU2": 10}


def read(file, **settings):
    return ingest_source(Source(file, CURVES, "market.curve", FileSettings(**settings))).checked


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "curve.csv").write_text(text)
        return read(tmp_path / "curve.csv")

    return write


def test_eiopas_workbook_gives_the_euros_curve_without_the_adjustment(shared):
    curve = read(shared / EIOPA)
    assert curve.table["maturity"].to_list() == list(range(1, 151))
    assert curve.table.row(0) == (1, 0.02076, date(2025, 12, 31), "EUR")
    assert [note.code for note in curve.notes if note.kind.needs_action] == []
    assert noted(curve, "eiopa_curve")


def test_another_sheet_or_country_of_eiopas_is_a_setting(shared):
    assert read(shared / EIOPA, sheet="RFR_spot_with_VA").table["rate"][0] == 0.02216
    assert read(shared / EIOPA, columns={"rate": "Bulgaria"}).table["rate"][0] == 0.02026
    assert read(shared / EIOPA, columns={"rate": "Switzerland"}).table["currency"][0] == "CHF"
    assert "Switzerland" in refusal(lambda: read(shared / EIOPA, columns={"rate": "Switserland"}))


def test_svenssons_formula_gives_the_ecbs_own_spot_rates(shared):
    for day in pl.read_csv(shared / ECB).iter_rows(named=True):
        table = read(shared / ECB, select={"TIME_PERIOD": day["TIME_PERIOD"]}).table
        found = 100 * np.log1p(table.filter(pl.col("maturity").is_in([1.0, 10.0, 30.0]))["rate"])
        # The ECB prints ten decimals of its parameters.
        assert list(found) == pytest.approx([day[f"SR_{n}Y"] for n in (1, 10, 30)], abs=1e-7)
    assert read(shared / ECB).table["date"][0] == date(2026, 10, 29)


def test_svenssons_parameters_may_have_the_long_headers_of_a_portal(written):
    headers = ",".join(f"Yield curve parameters (YC.B.U2.EUR.4F.G_N_A.SV_C_YM.{n})" for n in FLAT)
    curve = written(f"DATE,TIME PERIOD,{headers}\n2026-12-31,31 Dec 2026,3,0,0,0,1,10\n")
    assert curve.table.row(0)[1:] == (pytest.approx(np.expm1(0.03)), date(2026, 12, 31), "EUR")


def test_svenssons_parameters_may_stand_under_one_another(written):
    rows = [f"{name},2026-12-{day},{value}" for day in (31, 30) for name, value in FLAT.items()]
    table = written("\n".join(["DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE", *rows])).table
    assert table["rate"].to_list() == pytest.approx([np.expm1(0.03)] * len(table))
    assert table["date"][0] == date(2026, 12, 31)


@pytest.mark.parametrize(
    "text",
    [
        "maturity,rate\n0.5,0.02\n10,0.0285\n",
        "Tenor,Spot rate\n6M,2%\n10Y,2.85%\n",
        "Term (months),rate\n6,2%\n120,2.85%\n",
        "Looptijd;Rente (%)\n0,5;2,00\n10;2,85\n",
        "Maturité (années);Taux\n6 mois;2 %\n10 ans;2,85 %\n",
    ],
)
def test_a_table_of_maturities_is_read_in_any_language(written, text):
    assert written(text).table.select("maturity", "rate").rows() == [(0.5, 0.02), (10, 0.0285)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("maturity,rate\n1,2.1\n10,2.85\n", "rate (%)"),
        ("maturity,rate\n1,2%\n1,3%\n", "same maturity"),
        ("maturity,rate\n1,2%\n10,\n20,3%\n", "row 3"),
        ("maturity,rate\n0,2%\n10,3%\n", "above 0"),
        ("date,maturity,rate\n2026-11-30,1,2%\n2026-12-31,2,3%\n", "2 dates"),
        ("year,price\n1,2\n", "EIOPA's workbook"),
        (f"date,{','.join(FLAT)}\n2026-12-31,0.03,0,0,0,1,10\n", "betas in percent"),
        (f"date,{','.join(FLAT)}\n2026-12-31,3,0,0,0,0,10\n", "no usual curve"),
        (f"date,{','.join(FLAT)}\n2026-12-31,3,0,,0,1,10\n", "needs each of"),
    ],
)
def test_a_faulty_curve_is_refused(written, text, cause):
    assert cause in refusal(written, text)
