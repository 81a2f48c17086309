"""What `verify` accepts after the signature. A forger can get a timestamp too."""

import random
import re
from io import BytesIO
from pathlib import Path

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.generic import pdf_name, pdf_string
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.signers import PdfTimeStamper
from pyhanko.sign.validation import DocumentSecurityStore
from pyhanko_certvalidator import ValidationContext

from reports.signing.certificates import load_certificates
from reports.signing.long_term import convert
from reports.signing.sign import sign_pdf
from reports.signing.timestamps import TimestampService
from reports.signing.verify import verify_pdf

RELEASED = Path(__file__).parents[1] / "released" / "1.0.0"


@pytest.fixture(scope="module")
def report():
    return (RELEASED / "impeller.pdf").read_bytes()


@pytest.fixture(scope="module")
def lab_pem():
    return load_certificates((RELEASED / "lab.pem").read_bytes())


def extended(pdf, pki, change=lambda writer: None, *, stamp=True):
    """The PDF with validation data, and a timestamp, as another program would add them."""
    writer, output = IncrementalPdfFileWriter(BytesIO(pdf)), BytesIO()
    root = convert(pki.certificate("root"))
    DocumentSecurityStore.supply_dss_in_writer(writer, b"signature", certs=[root])
    change(writer)
    if stamp:
        service = TimestampService(pki.timestamp_url, 10)
        return PdfTimeStamper(service).timestamp_pdf(writer, "sha256").read()
    writer.write(output)
    return output.getvalue()


def test_released_report_may_get_long_term_data(report, lab_pem, pki):
    verification = verify_pdf(extended(extended(report, pki, stamp=False), pki), lab_pem)
    assert verification.valid
    first, second = verification.additions
    assert (first.start, first.lines()) == (len(report), ["Validation data: 1 certificate"])
    assert re.fullmatch(r"Document timestamp: .* UTC, by Example Timestamps", second.lines()[-1])


def test_timestamp_may_be_renewed_with_pyhanko(unsigned, pki):
    key = pki.key()
    pdf = sign_pdf(unsigned, key, timestamp_url=pki.timestamp_url)
    context = ValidationContext(trust_roots=[convert(pki.certificate("root"))], allow_fetching=True)
    stamper = PdfTimeStamper(TimestampService(pki.timestamp_url, 10))
    renewed = stamper.update_archival_timestamp_chain(PdfFileReader(BytesIO(pdf)), context)
    additions = verify_pdf(renewed.getvalue(), [key.certificate]).additions
    assert len([each for each in additions if each.timestamp]) == 2


def stream(data=b"BT (PASS) Tj ET"):
    return generic.StreamObject(stream_data=data)


def page_of(writer):
    return writer.find_page_for_modification(0)[0].get_object()


def put(writer, container, key, value):
    container[pdf_name(key)] = value
    writer.update_container(container)


def replace(writer, reference, value):
    writer.objects[0, reference.idnum] = value


def page_content(writer):
    replace(writer, page_of(writer).raw_get("/Contents"), stream())


def page_content_posing_as_a_certificate(writer):
    certificates, content = writer.root["/DSS"]["/Certs"], page_of(writer).raw_get("/Contents")
    replace(writer, content, stream(certificates[0].data))
    certificates.append(content)


def attachment(writer):
    replace(writer, writer.root["/AF"][0]["/EF"].raw_get("/F"), stream(b"{}"))


def annotation(writer):
    note = generic.DictionaryObject({pdf_name("/Subtype"): pdf_name("/FreeText")})
    page_of(writer)["/Annots"].append(writer.add_object(note))
    writer.update_container(page_of(writer))


def metadata(writer):
    writer.document_meta.title = "Another report"


def producer(writer):
    put(writer, writer.trailer["/Info"], "/Producer", pdf_string("The test passed"))


def after_a_certificate(writer):
    certificates = writer.root["/DSS"]["/Certs"]
    certificates.append(writer.add_object(stream(certificates[0].data + b"more")))


FORGERIES = {
    "unused object": lambda w: w.add_object(stream()),
    "cropped page": lambda w: put(w, page_of(w), "/CropBox", page_of(w)["/MediaBox"]),
    "action": lambda w: put(w, w.root, "/OpenAction", w.add_object(stream())),
    "form": lambda w: put(w, w.root["/AcroForm"], "/XFA", w.add_object(stream())),
    "key in the store": lambda w: w.root["/DSS"].update({pdf_name("/Note"): pdf_string("Pass")}),
    "text in the store": lambda w: w.root["/DSS"]["/Certs"].append(w.add_object(stream())),
    **{
        each.__name__: each
        for each in (
            *(page_content, page_content_posing_as_a_certificate, attachment, annotation),
            *(metadata, producer, after_a_certificate),
        )
    },
}


@pytest.mark.parametrize("name", FORGERIES)
def test_nothing_hides_in_a_long_term_update(report, lab_pem, pki, name):
    for stamp in (False, True):
        pdf = extended(report, pki, FORGERIES[name], stamp=stamp)
        assert verify_pdf(pdf, lab_pem).status == "appended"


def test_sound_update_does_not_cover_for_a_forged_one(report, lab_pem, pki):
    sound = extended(report, pki)
    assert verify_pdf(sound, lab_pem).valid
    forged = extended(report, pki, page_content)
    for pdf in (extended(forged, pki), extended(sound, pki, page_content)):
        assert verify_pdf(pdf, lab_pem).status == "appended"


def test_timestamp_field_must_be_invisible(report, lab_pem, pki):
    class Visible(IncrementalPdfFileWriter):
        def add_object(self, value, *args, **kwargs):
            if isinstance(value, dict) and "/Rect" in value:
                value["/Rect"][2:] = [generic.NumberObject(500)] * 2
            return super().add_object(value, *args, **kwargs)

    stamper = PdfTimeStamper(TimestampService(pki.timestamp_url, 10))
    pdf = stamper.timestamp_pdf(Visible(BytesIO(report)), "sha256").read()
    assert b"/Rect [ 0 0 500 500 ]" in pdf
    assert verify_pdf(pdf, lab_pem).status == "appended"


def test_cross_reference_must_list_just_what_was_added(signed, key, pki):
    """The blank page has a table in plain text, where a report has a packed stream."""
    pdf = extended(signed, pki, stamp=False)
    assert verify_pdf(pdf, [key.certificate]).valid
    head, mark, tail = pdf.rpartition(b"\nxref\n")
    for old, new in [
        (b"trailer", b"4 1\n0000000009 00000 n \ntrailer"),  # an old number, elsewhere
        (b"trailer", b"4 1\n0000000000 00001 f \ntrailer"),
        (b"trailer", b"% a comment\ntrailer"),
        (b"/Root", b"/Root 1 0 R /Root"),
        (b"/Root", b"/XRefStm 9 /Root"),
        (b"/Prev ", b"/Prev 1"),
        (b"%%EOF\n", b"%%EOF\n4 0 obj null endobj\n"),
    ]:
        assert old in tail
        forged = head + mark + tail.replace(old, new)
        assert verify_pdf(forged, [key.certificate]).status == "appended", new


def test_any_changed_byte_under_the_document_timestamp_fails(report, lab_pem, pki):
    pdf = extended(report, pki)
    start, stop = [*re.finditer(rb"/Contents <([0-9A-F]+)>", pdf)][-1].span(1)
    places = [*range(len(report), start), *range(stop, len(pdf))]
    for at in random.Random(15).sample(places, 100):
        changed = pdf[:at] + bytes([pdf[at] ^ 1]) + pdf[at + 1 :]
        assert verify_pdf(changed, lab_pem).status == "appended", at
