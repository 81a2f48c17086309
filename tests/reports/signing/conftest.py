from io import BytesIO

import pytest
from pypdf import PdfWriter

from reports.signing.sign import sign_pdf
from tests.reports.signing.authority import issue, timestamp_server
from tests.reports.signing.pki import running_authority
from tests.reports.signing.softhsm import SoftToken


@pytest.fixture(scope="session")
def authority():
    return issue("Example Certificate Authority", authority=True)


@pytest.fixture(scope="session")
def key(authority):
    return issue("Example Lab", issuer=authority)


@pytest.fixture(scope="session")
def unsigned():
    writer, pdf = PdfWriter(), BytesIO()
    writer.add_blank_page(200, 200)
    writer.write(pdf)
    return pdf.getvalue()


@pytest.fixture(scope="session")
def signed(unsigned, key):
    return sign_pdf(unsigned, key)


@pytest.fixture(scope="session")
def timestamped(unsigned, key):
    with timestamp_server() as url:
        return sign_pdf(unsigned, key, timestamp_url=url, long_term=False)


@pytest.fixture(scope="session")
def pki(tmp_path_factory):
    with running_authority(tmp_path_factory.mktemp("authority")) as authority:
        yield authority


@pytest.fixture
def soft_token(tmp_path, monkeypatch, settings):
    return SoftToken(tmp_path, monkeypatch).use_in(settings)
