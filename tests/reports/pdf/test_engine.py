import socket
from io import BytesIO

import pytest
from django.template.loader import render_to_string
from PIL import Image
from pypdf import PdfReader, PdfWriter

from calculations.bl300.quantities import READING_QUANTITIES
from calculations.units import unit_label, units_for
from reports.pdf import checks
from reports.pdf.engine import Attachment, write_pdf
from reports.pdf.errors import MissingGlyphError, RenderError
from reports.pdf.glyphs import check_glyphs
from reports.pdf.listings import Listing
from reports.pdf.pictures import MOST_PAGES, logo_picture, page_pictures
from tests.reports.pdf.reading import image_file, pages_of, pdf_file

UNASSIGNED = "\U00050000"


def test_uploads_are_drawn_and_attachments_listed_once_in_order():
    attachments = [Attachment("b.json", b"{}", "B", "Data"), Attachment("a.csv", b"1,2", "A")]
    pdf = write_pdf(
        '<img src="upload:logo.png">', uploads={"logo.png": image_file()}, attachments=attachments
    )
    reader = PdfReader(BytesIO(pdf))
    assert reader.pages[0].images[0].image.size == (60, 40)
    assert list(reader.attachments.items()) == [("a.csv", [b"1,2"]), ("b.json", [b"{}"])]
    relationships = [each.get_object()["/AFRelationship"] for each in reader.root_object["/AF"]]
    assert relationships == ["/Supplement", "/Data"]


@pytest.mark.parametrize(
    "html",
    [
        '<img src="{url}">',
        '<img src="{path}">',
        '<img src="asset:{path}">',
        '<img src="asset:../logo.png">',
        '<img src="asset:missing.png">',
        '<img src="upload:missing.png">',
        '<link rel="stylesheet" href="{url}">',
        '<link rel="attachment" href="{url}">',
        '<svg width="9" height="9"><image href="{url}" width="9" height="9"/></svg>',
    ],
)
def test_any_other_file_stops_the_rendering(html, tmp_path, settings):
    settings.ASSETS_DIR = tmp_path
    (tmp_path / "static").mkdir()
    path = tmp_path / "logo.png"
    path.write_bytes(image_file())
    with pytest.raises(RenderError, match="neither one of the application's files"):
        write_pdf(html.format(url=path.as_uri(), path=path))


def test_no_address_is_contacted():
    with socket.create_server(("127.0.0.1", 0)) as server:
        with pytest.raises(RenderError, match=r"127\.0\.0\.1"):
            write_pdf(f'<img src="http://127.0.0.1:{server.getsockname()[1]}/logo.png">')
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_picture_is_never_silently_left_out():
    with pytest.raises(RenderError, match="could not be drawn"):
        write_pdf('<img src="upload:logo.png">', uploads={"logo.png": b"damaged"})


def test_a_box_is_never_drawn():
    with pytest.raises(MissingGlyphError, match=r"U\+50000"):
        write_pdf(f"<p>Pump {UNASSIGNED}</p>")


def test_glyph_check_names_character_and_field():
    content = {"lab": "Prüfstand Завод 试验室 시험\u00a0\u200d\n", "points": [{"name": "A\x07"}]}
    with pytest.raises(MissingGlyphError) as caught:
        check_glyphs(content | {"notes": f"x{UNASSIGNED}"})
    found = [(each.character, each.field) for each in caught.value.missing]
    assert found == [("\x07", "points[0].name"), (UNASSIGNED, "notes")]
    assert "U+0007 in points[0].name" in str(caught.value)


def test_font_check_says_what_to_install(tmp_path, monkeypatch):
    assert checks.fonts()[0] == "ok"
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    status, message = checks.fonts()
    assert status == "failed"
    assert "fonts-noto-core" in message


def opened(picture):
    return Image.open(BytesIO(picture.data))


def test_each_page_of_a_pdf_becomes_a_picture():
    pictures = page_pictures(pdf_file(3), "c.pdf", longest_side=300)
    assert [opened(each).size for each in pictures] == [(300, 200)] * 3


def test_pictures_are_upright_opaque_rgb():
    sideways = Image.Exif()
    sideways[0x0112] = 6
    [photo] = page_pictures(image_file("JPEG", "CMYK", colour=0, exif=sideways), "photo.jpg")
    assert (opened(photo).mode, opened(photo).size) == ("RGB", (40, 60))
    clear = logo_picture(image_file(mode="RGBA", colour=(0, 0, 0, 0)), "logo.png")
    assert opened(clear).getpixel((0, 0)) == (255, 255, 255)
    deep = logo_picture(image_file(mode="I;16", colour=257 * 100), "scan.png")
    assert opened(deep).getpixel((0, 0)) == (100, 100, 100)


def test_unprintable_file_is_named():
    writer, locked = PdfWriter(clone_from=BytesIO(pdf_file(1))), BytesIO()
    writer.encrypt("secret")
    writer.write(locked)
    for data, cause in [
        (b"text", "is damaged"),
        (b"%PDF-1.4 and no more", "is damaged"),
        (locked.getvalue(), "needs a password"),
        (pdf_file(MOST_PAGES + 1), "more than 50 pages"),
    ]:
        with pytest.raises(RenderError, match=f"“c.pdf”.*{cause}"):
            page_pictures(data, "c.pdf", longest_side=20)


def test_listing_can_print_every_unit_of_a_reading():
    kinds = {quantity.kind for quantity in READING_QUANTITIES.values()}
    labels = sorted({unit_label(symbol) for kind in kinds for symbol in units_for(kind)})
    listing = Listing("units", ["Unit"], labels)
    pdf = write_pdf(render_to_string("pdf/listing.html", {"listing": listing}), listings=[listing])
    assert pages_of(pdf) == [" ".join(["Unit", *labels]).replace("₂", "2")]
    with pytest.raises(RenderError, match="no place for units"):
        write_pdf("<p>Elsewhere</p>", listings=[listing])
