from xml.etree import ElementTree

import pandas as pd
import pytest

from solver.planning import check_voyage
from solver.study import cases, paper_cases, run_study, runs, tables


def test_the_cases_follow_the_papers_design_and_their_seed():
    made = paper_cases(7)
    assert len(made) == 36
    for name, voyage in made.items():
        check_voyage(voyage)
        assert len(voyage.ports) == 3 + int(name[3])
        assert len(voyage.stages) == 6 * (len(voyage.ports) - 1)
        first = [box for box in voyage.bookings if box.origin == voyage.ports[0]]
        assert len(first) == round(voyage.vessel.teu * int(name[-2:]) / 100)
    assert paper_cases(7, ["S2"])["S2L3C65"] == made["S2L3C65"] != paper_cases(8)["S2L3C65"]


def test_a_stranded_voyage_is_counted_and_compared_as_far_as_every_method_got():
    def stage(method, port, status="optimal", f1=10):
        run = {"ship": "S1", "case": "c", "method": method, "run": 0, "port": port}
        figures = {"f1": f1, "lbm1": 8, "f2": 1, "lbm2": 1, "moved": 2, "seconds": 1}
        return run | figures | {"status": status, "sails": status == "optimal"}

    rows = [stage("MA_Fixed", 1), stage("MA_Fixed", 2, f1=99)]
    rows += [stage("MA_Random", 1, f1=12), stage("MA_Random", 2, "infeasible")]
    table = tables.by_ship(pd.DataFrame(rows))
    assert table[["stranded", "f1", "gap1 %"]].to_numpy().tolist() == [[0, 10, 25], [1, 12, 50]]


@pytest.mark.parametrize("workers", [1, 2])
def test_the_study_writes_its_tables_and_plot(tmp_path, monkeypatch, workers):
    monkeypatch.setattr(cases, "ROUTES", {"L1": 3})
    monkeypatch.setattr(cases, "RATES", {"C45": 0.45})
    monkeypatch.setattr(runs, "RATIOS", ((1, 1), (1, 10)))
    report = run_study(tmp_path, runs=2, ships=["S3"], workers=workers)
    ships, ratios = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("ships", "ratios"))
    assert list(ships["method"]) == ["SPM 1:10", "MA_Fixed", "MA_Random"]
    assert list(ships["gap2 %"][1:]) == [0, 0]
    assert list(ratios["method"]) == ["SPM 1:1", "SPM 1:10"]
    assert "had to widen" in report
    assert len(ElementTree.parse(tmp_path / "study.svg").findall(".//{*}rect")) == 1 + 3 + 6 * 3
