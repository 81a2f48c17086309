"""Reading a rendered PDF back with Poppler, and making files to put into one."""

import html
import re
import subprocess
from io import BytesIO

from PIL import Image

from reports.pdf.report import compose
from tests.reports.pdf.snapshots import read_file


def plain(markup):
    text = re.sub(r"<[^>]+>", " ", re.sub(r"</?(sub|sup|b|span|a)\b[^>]*>", "", markup))
    return " ".join(html.unescape(text).replace("\N{WORD JOINER}", "").split())


def parts(report):
    """Page one's text as "cover", and each section's by its id."""
    cover, *sections = re.split(
        r'<section id="(\w+)"[^>]*>', compose(report, read_file, draft=False).html()
    )
    found = zip(sections[::2], sections[1::2], strict=True)
    return {"cover": plain(cover)} | {name: plain(markup) for name, markup in found}


def poppler(program, pdf, *options, output=()):
    command = [program, *options, "-", *output]
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


def pages_of(pdf):
    """Each page's text, with every run of white space as one space."""
    text = poppler("pdftotext", pdf, "-layout", output=["-"])
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def words_beyond(pdf, margin):
    """The words that reach into the left or right margin, given in points."""
    boxes = poppler("pdftotext", pdf, "-bbox", output=["-"])
    found = []
    for page in boxes.split("<page ")[1:]:
        width = float(re.match(r'width="([\d.]+)"', page)[1])
        for left, right, word in re.findall(r'xMin="(\S+)" \S+ xMax="(\S+)" \S+?>(.*?)<', page):
            if float(left) < margin or float(right) > width - margin:
                found.append(word)
    return found


def image_file(kind="PNG", mode="RGB", size=(60, 40), colour="navy", **options):
    encoded = BytesIO()
    Image.new(mode, size, colour).save(encoded, kind, **options)
    return encoded.getvalue()


def pdf_file(pages):
    rest = [Image.new("RGB", (60, 40), "white")] * (pages - 1)
    return image_file("PDF", save_all=True, append_images=rest)
