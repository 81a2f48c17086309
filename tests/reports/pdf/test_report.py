"""The frame that every report has, read back from the PDF."""

import json
import re
from collections import Counter
from io import BytesIO

import pypdfium2
import pytest
import segno
from PIL import Image
from pypdf import PdfReader

from blowerlab.core.preferences import Preferences, activated
from reports.pdf.content import Certificate, Snapshot
from reports.pdf.errors import MissingGlyphError, RenderError
from reports.pdf.report import check_report, compose, render_report
from reports.signing.certificates import describe
from reports.signing.keys import generate_key
from reports.signing.recompute import recompute
from reports.signing.sign import sign_pdf
from tests.factories import case
from tests.reports.pdf import snapshots
from tests.reports.pdf.reading import image_file, pages_of, poppler, words_beyond
from tests.reports.pdf.snapshots import IDENTITY, example, read_file, stored
from tests.reports.signing.authority import assert_poppler_accepts

MARGIN = 50  # points; the stylesheet's 18 mm are 51


@pytest.fixture(scope="module")
def crowded():
    return snapshots.crowded(paper="A4")


@pytest.fixture(scope="module")
def issued(crowded):
    key = generate_key("Example Test Lab")
    return sign_pdf(
        render_report(crowded, read_file, draft=False, signer=describe(key.certificate)), key
    )


@pytest.fixture(scope="module")
def pages(issued):
    return pages_of(issued)


def html_of(snapshot):
    return compose(snapshot, read_file, draft=False).html()


def test_report_is_signed_and_can_be_recomputed(issued, tmp_path):
    assert_poppler_accepts(issued, tmp_path)
    assert recompute(issued).differences == []


def test_signed_file_keeps_what_pdf_a_3_requires(issued):
    reader = PdfReader(BytesIO(issued))
    metadata = reader.xmp_metadata
    assert (metadata.pdfaid_part, metadata.pdfaid_conformance) == ("3", "B")
    assert metadata.dc_title["x-default"] == reader.metadata.title
    assert metadata.pdf_producer == reader.metadata.producer
    assert reader.root_object["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert "/ID" in reader.trailer
    assert len(reader.root_object["/AF"]) == len(reader.attachments)
    fonts = poppler("pdffonts", issued).splitlines()[2:]
    assert {line.split()[-5] for line in fonts} == {"yes"}  # embedded
    images = [line.split() for line in poppler("pdfimages", issued, "-list").splitlines()[2:]]
    assert {(each[5], each[9]) for each in images} == {("rgb", "no")}  # not interpolated
    for page in reader.pages:
        assert all(each.get_object()["/F"] & 4 for each in page.get("/Annots", []))  # printed


def test_record_is_attached(issued, crowded):
    attached = {name: data for name, [data] in PdfReader(BytesIO(issued)).attachments.items()}
    assert json.loads(attached["test-file.json"]) == crowded.test_file | {"rules": crowded.rules}
    assert json.loads(attached["result.json"]) == crowded.calculation.results["us"]
    assert attached["log-1-Pruflauf-1.csv"] == read_file(crowded.logs[0].name)
    assert attached["certificate-1.pdf"] == read_file(crowded.certificates[0].file.name)


def test_page_one_stands_alone(pages):
    for text in [
        "SN-0001",
        "PASS",
        "all 12 points",
        "12 50% flow 1500",
        "Agreed deviation: fluctuation of package input power (Table 3) at points 1 to 3",
        "Agreed by Demo Witness on 2026-03-13",
        "replaces BL-2026-0001, revision 1, of 2026-03-14",
        "The serial number was mistyped",
        "Approver Demo Reviewer",
        "Issued on 2026-03-16",
        "lab.example/check/",
        "Пример Водоканал",
        "示例水务",
        "d'Épuration",
    ]:
        assert text in pages[0]


def test_qr_code_is_drawn_module_for_module(issued, crowded):
    page = pypdfium2.PdfDocument(issued)[0].render(scale=6).to_pil().convert("L")
    corner = page.crop((page.width * 0.8, page.height * 0.82, page.width, page.height * 0.94))
    black = corner.point(lambda level: 255 * (level < 10))
    modules = segno.make_qr(crowded.verification_url, error="m").matrix
    drawn = black.crop(black.getbbox()).resize((len(modules),) * 2, Image.Resampling.NEAREST)
    assert drawn.tobytes() == bytes(255 * module for row in modules for module in row)


def test_every_page_is_numbered_and_the_end_marked(pages):
    for number, page in enumerate(pages, 1):
        assert page.endswith(f"Report BL-2026-0001, revision 2 Page {number} of {len(pages)}")
    assert "End of report BL-2026-0001, revision 2" in pages[-1]
    assert "self-signed" in " ".join(pages)


def test_nothing_reaches_into_the_margins(issued):
    assert words_beyond(issued, MARGIN) == []


def test_contents_and_bookmarks_lead_to_their_pages(issued, pages):
    reader = PdfReader(BytesIO(issued))
    marks = [each for each in reader.outline if isinstance(each, dict) and each.title[0].isdigit()]
    assert len(marks) == 12
    for mark in marks:
        index = reader.get_destination_page_number(mark)
        assert mark.title in pages[index]
        assert re.search(rf"{re.escape(mark.title)}[ .]+{index + 1}\b", pages[1])


def test_certificates_are_pages_and_a_shared_one_is_printed_once(issued, pages):
    assert "B-1: certificate C-B-1 Sheet 1 of 2" in pages[-3]
    assert "P-1, T-1: certificate C-P-1" in pages[-1]
    drawn_on = re.findall(r"^ *(\d+) +\d+ image", poppler("pdfimages", issued, "-list"), re.M)
    assert [int(page) for page in drawn_on] == [len(pages) - 2, len(pages) - 1, len(pages)]


def test_every_reading_is_printed_as_entered(crowded, pages):
    sets = [each for point in crowded.test_file["points"] for each in point["readings"]]
    typed = [raw for each in sets for name in each.keys() - {"time"} for raw in _listed(each[name])]
    words = " ".join(pages).split()
    assert len(typed) == 12 * 3 * 40
    for digits, count in Counter(raw.split()[0] for raw in typed).items():
        assert words.count(digits) >= count


def _listed(value):
    return value if isinstance(value, list) else [value]


def test_draft_is_marked_and_claims_no_approval(issued):
    pdf = render_report(example(), read_file, draft=True)
    pages = pages_of(pdf)
    assert "Not approved" in pages[0]
    assert "Demo Reviewer" not in pages[0]
    assert "lab.example" not in pages[0]
    assert all("draft, not issued" in page for page in pages)
    assert all("DRAFT" in page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)
    assert "(letter)" in poppler("pdfinfo", pdf)
    assert "(A4)" in poppler("pdfinfo", issued)
    assert "DRAFT" not in PdfReader(BytesIO(issued)).pages[0].extract_text()


def test_users_text_stays_text():
    markup = '<i id="typed">"</i>'
    test_file = snapshots.metered_test(points=3, sets=3)
    texts = ("maker", "model", "serial_number", "order_number", "title", "place", "witness")
    test_file["identity"] = dict.fromkeys((*texts, "notes"), markup)
    test_file["identity"]["customer"] = {"name": markup, "address": f"{markup}\n{markup}"}
    test_file["stand"] = {"name": markup, "compliance": markup}
    test_file["stand"]["valves"] = [{"name": markup, "place": "inlet"}]
    test_file["checklist"][0]["note"] = markup
    test_file["instruments"][0] |= {"id": markup, "name": markup, "serial_number": markup}
    agreed = {"check": "calibration", "reason": markup, "agreed_by": markup}
    test_file["instruments"][0]["calibrations"] = []
    test_file["points"][0] |= {"agreed_deviations": [agreed | {"agreed_on": "2026-03-13"}]}
    test_file["points"][0]["name"] = markup
    test_file["points"][0]["readings"][0]["struck_out"] = markup
    certificate = Certificate(instrument=markup, number=markup, file=stored("c.png", image_file()))
    html = html_of(
        snapshots.snapshot(
            test_file,
            lab={"name": markup, "address": markup},
            number=markup,
            approver=markup,
            technicians=[markup],
            certificates=[certificate],
            logs=[stored(markup, b"1")],
        )
    )
    assert "<i " not in html
    assert html.count("&lt;i id=") > 30


def test_report_depends_on_nothing_but_its_snapshot(crowded):
    reordered = json.dumps(crowded.model_dump(mode="json"), sort_keys=True)
    with activated(Preferences("si", ",")):
        restored = html_of(Snapshot.model_validate_json(reordered))
    hashes = re.compile(r"[0-9a-f]{64}")
    assert hashes.sub("", restored) == hashes.sub("", html_of(crowded))


def test_unprintable_character_is_found_before_approval():
    identity = IDENTITY | {"customer": {"name": "Works \U00050000"}}
    snapshot = snapshots.snapshot(case("bl300-example-1-dynamic") | {"identity": identity})
    with pytest.raises(MissingGlyphError, match=r"U\+50000 in identity\.customer\.name"):
        check_report(snapshot, read_file)
    with pytest.raises(MissingGlyphError, match="in approver"):
        check_report(example(approver="Demo \ue000"), read_file)


def test_changed_or_lost_file_stops_the_report(tmp_path):
    snapshot = example(logs=[stored("run.csv", b"1,2")])
    with pytest.raises(RenderError, match=r"“run\.csv” has changed"):
        check_report(snapshot, lambda name: b"1,3")
    with pytest.raises(RenderError, match=r"“run\.csv” is missing"):
        check_report(snapshot, lambda name: (tmp_path / "gone").read_bytes())
