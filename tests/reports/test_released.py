"""Reports that released versions issued, from the demo's made-up data, must verify for ever."""

from pathlib import Path

import pytest

from blowerlab.cli import main

REPORTS = sorted((Path(__file__).parent / "released").glob("*/*.pdf"))


@pytest.mark.parametrize("report", REPORTS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_it_verifies_and_evaluates(report):
    assert main(["verify", str(report), "--certificate", str(report.with_name("lab.pem"))]) == 0
    assert main(["evaluate", str(report)]) == 0
