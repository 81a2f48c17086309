from io import BytesIO

import pytest
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import DocumentSecurityStore

from reports.signing.certificates import SigningError
from reports.signing.sign import sign_pdf
from reports.signing.verify import verify_pdf
from tests.reports.signing.authority import issue


def data_in(pdf, key):
    [addition] = verify_pdf(pdf, [key.certificate]).additions
    assert addition.timestamp.authority == "Example Timestamps"
    return addition.validation_data


@pytest.mark.parametrize("chain", [("issuer", "root"), ("root",)], ids=["given", "fetched"])
def test_signature_validates_from_the_files_own_data(unsigned, pki, chain):
    key = pki.key(chain=chain)
    pdf = sign_pdf(unsigned, key, timestamp_url=pki.timestamp_url)
    pki.assert_pyhanko_accepts(pdf)
    assert pdf.count(b"/ModDate") == 1  # the update leaves the document's properties alone
    assert data_in(pdf, key) == "4 certificates, 1 OCSP response, 1 revocation list"


def test_self_signed_key_gets_the_data_of_the_timestamp_service(unsigned, pki):
    key = issue("Example Lab")
    pdf = sign_pdf(unsigned, key, timestamp_url=pki.timestamp_url)
    assert data_in(pdf, key) == "3 certificates, 1 revocation list"
    store = DocumentSecurityStore.read_dss(PdfFileReader(BytesIO(pdf)))
    names = {each.subject.native["common_name"] for each in store.load_certs()}
    assert names == {"Example Lab", "Example Timestamps", "Example Root"}


def test_revoked_key_signs_nothing(unsigned, pki):
    with pytest.raises(
        SigningError, match=r"Since 2021-02-03, the certificate of the lab.*revoked"
    ):
        sign_pdf(unsigned, pki.key("revoked"), timestamp_url=pki.timestamp_url)


@pytest.mark.parametrize(
    ("down", "chain", "cause"),
    [
        ("ocsp", ("issuer", "root"), "No current revocation data .* of the lab"),
        ("crls", ("issuer",), "No current revocation data .* of the timestamp service"),
        ("certs", (), "The issuer of the certificate of the lab"),
    ],
)
def test_missing_data_stops_only_a_long_term_signature(
    unsigned, pki, monkeypatch, down, chain, cause
):
    monkeypatch.setattr(pki, "down", {down})
    key = pki.key(chain=chain)
    with pytest.raises(SigningError, match=cause):
        sign_pdf(unsigned, key, timestamp_url=pki.timestamp_url)
    plain = sign_pdf(unsigned, key, timestamp_url=pki.timestamp_url, long_term=False)
    verification = verify_pdf(plain, [key.certificate])
    assert (verification.timestamp.authority, verification.additions) == ("Example Timestamps", ())
