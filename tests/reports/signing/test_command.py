import json
import subprocess
import sys
from io import BytesIO

import pytest
from pypdf import PdfWriter

from blowerlab.cli import main
from calculations.editions import NEWEST
from calculations.testfile import evaluate
from reports.signing.recompute import differences
from reports.signing.sign import sign_pdf
from tests.factories import case
from tests.reports.signing.authority import issue

TEST_FILE = case("bl300-example-1-dynamic")


def report(key, units="us", change=lambda result: None, test_file=TEST_FILE):
    result = evaluate(TEST_FILE, rules=1).result(units)
    change(result)
    writer, pdf = PdfWriter(), BytesIO()
    writer.add_blank_page(200, 200)
    writer.add_attachment("test-file.json", json.dumps(test_file).encode())
    writer.add_attachment("result.json", json.dumps(result).encode())
    writer.write(pdf)
    return sign_pdf(pdf.getvalue(), key)


@pytest.fixture
def arguments(tmp_path, key):
    def save(pdf, certificate=None):
        report, lab = tmp_path / "report.pdf", tmp_path / "lab.pem"
        report.write_bytes(pdf)
        lab.write_bytes(certificate or key.certificate_pem())
        return ["verify", str(report), "--certificate", str(lab)]

    return save


@pytest.mark.parametrize("units", ["si", "us"])
def test_untouched_report_verifies(arguments, key, capsys, units):
    assert main(arguments(report(key, units))) == 0
    output = capsys.readouterr().out
    assert "every value agrees" in output
    assert output.endswith("pass\n\nVERIFIED\n")


def test_command_needs_no_django_and_warns_of_nothing(arguments, key):
    script = (
        "import sys; from blowerlab.cli import main; code = main(sys.argv[1:]);"
        "assert 'django' not in sys.modules; sys.exit(code)"
    )
    command = [sys.executable, "-c", script, *arguments(report(key))]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


def test_signed_but_wrong_result_fails(arguments, key, capsys):
    def flatter(result):
        result["points"][0]["corrected"]["flow"]["value"] *= 1.000001

    assert main(arguments(report(key, change=flatter))) == 1
    assert "points[0].corrected.flow.value: the report has 3053." in capsys.readouterr().out


def test_each_failure_says_why(arguments, key, signed, capsys):
    for pdf, cause in [
        (report(key) + b" ", "added to the file"),
        (report(key).replace(b"200", b"201", 1), "was changed"),
        (report(issue("Stranger")), "not the lab's"),
        (report(key, test_file={"method": "bl300"}), "cannot be recomputed"),
        (report(key, test_file=[]), "test-file.json is not a JSON object"),
        (report(key, test_file=TEST_FILE | {"rules": NEWEST + 1}), "Upgrade Blowerlab"),
        (report(key, change=lambda result: result.update(rules=2)), "rules: the report has 2"),
        (signed, "no attachment named test-file.json"),
        (b"\x00\xff", "not a PDF"),
    ]:
        assert main(arguments(pdf)) == 1
        output = capsys.readouterr().out
        assert cause in output
        assert output.endswith("\nNOT VERIFIED\n")


def test_bad_input_names_the_file(arguments, signed, tmp_path, capsys):
    command = arguments(signed, certificate=b"no certificate")
    assert main(command) == 2
    assert "lab.pem: The file holds no readable certificate" in capsys.readouterr().err
    (tmp_path / "report.pdf").unlink()
    assert main(command) == 2
    assert "report.pdf: No such file" in capsys.readouterr().err


def test_later_version_may_reword_and_add_but_not_drop():
    attached = {"value": 1.0, "message": "Old words.", "points": [1, 2]}
    later = {"value": 1.0 + 1e-13, "message": "New words.", "points": [1, 2], "added": 3}
    assert list(differences(attached, later)) == []
    assert len(list(differences(attached, {"points": [1]}))) == 2


def test_a_report_verifies_when_checks_are_added_or_reordered(arguments, key):
    def as_an_earlier_version_had_it(result):
        checks = result["points"][0]["checks"]
        checks[:] = [check for check in reversed(checks) if check["id"] != "density"]
        result["stand_checks"] = []

    assert main(arguments(report(key, change=as_an_earlier_version_had_it))) == 0


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda checks: checks.append(checks[1] | {"id": "gone"}), "checks[gone]: the report has"),
        (lambda checks: checks.append(checks[1]), "checks[density]: the report has this entry"),
        (lambda checks: checks.insert(0, checks[1] | {"value": 0}), "checks[density].value"),
        (lambda checks: checks[1].update(status="violated"), "checks[density].status"),
        (lambda checks: checks.append("density"), "checks: the report has"),
    ],
    ids=["missing", "repeated", "hidden by a repeat", "changed", "without an id"],
)
def test_each_check_of_the_report_must_be_borne_out(arguments, key, capsys, change, fault):
    pdf = report(key, change=lambda result: change(result["points"][0]["checks"]))
    assert main(arguments(pdf)) == 1
    assert fault in capsys.readouterr().out


def test_a_point_left_out_of_the_result_is_a_fault(arguments, key, capsys):
    two_points = TEST_FILE | {
        "points": [*TEST_FILE["points"], TEST_FILE["points"][0] | {"name": "B"}]
    }
    assert main(arguments(report(key, test_file=two_points))) == 1
    assert "points: the report has 1 entries, recomputed 2" in capsys.readouterr().out
