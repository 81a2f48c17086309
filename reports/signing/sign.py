"""Certifying a PDF with a PAdES signature."""

from io import BytesIO
from typing import Any

from asn1crypto import cms, keys, parser, x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509 import Certificate
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.misc import PdfError
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps.requests_client import RequestsHTTPTimeStamper
from pyhanko_certvalidator.registry import SimpleCertificateStore

from reports.signing.certificates import SigningError
from reports.signing.keys import SigningKey
from reports.signing.seal import add_seal, sign_bytes
from reports.signing.verify import verify_pdf

TIMESTAMP_TIMEOUT = 10.0  # seconds


def sign_pdf(
    pdf: bytes,
    key: SigningKey,
    *,
    reason: str = "",
    timestamp_url: str = "",
    timeout: float = TIMESTAMP_TIMEOUT,
) -> bytes:
    """Certify the document, allowing no later change, or raise `SigningError`.

    The signature has no stamp of its own: pyHanko's would need a font that PDF/A forbids.
    """
    key.check()
    metadata = signers.PdfSignatureMetadata(
        field_name="Lab",
        md_algorithm="sha256",
        reason=reason or None,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    service = _TimestampService(timestamp_url, timeout=timeout) if timestamp_url else None
    try:
        writer = IncrementalPdfFileWriter(BytesIO(pdf))
        if "/Info" in writer.trailer:
            # pyHanko would add its name here but replace it in the XMP, and the two must agree.
            writer.trailer["/Info"].pop("/Producer", None)
        signed = signers.sign_pdf(writer, metadata, _SealingSigner(key), timestamper=service).read()
    except (PdfError, ValueError) as error:
        raise SigningError(f"The document could not be signed: {error}") from error
    verification = verify_pdf(signed, [key.certificate])
    if not verification.valid:
        raise SigningError(f"The new signature does not verify. {verification.message}")
    return signed


class _SealingSigner(signers.SimpleSigner):
    def __init__(self, key: SigningKey) -> None:
        self.private_key = key.private_key
        encoded = key.private_key.private_bytes(
            Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        super().__init__(
            signing_cert=_convert(key.certificate),
            signing_key=keys.PrivateKeyInfo.load(encoded),
            cert_registry=SimpleCertificateStore.from_certs(map(_convert, key.chain)),
        )

    async def async_sign(self, *args: Any, **kwargs: Any) -> cms.ContentInfo:
        container = await super().async_sign(*args, **kwargs)
        return _Sealed.load(add_seal(container.dump(), self.private_key))

    def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
        # pyHanko would load and test the key anew each time, which is slow for RSA.
        return sign_bytes(data, self.private_key)


class _Sealed(cms.ContentInfo):
    def dump(self, force: bool = False) -> bytes:
        # asn1crypto re-encodes a value whose length ends in 0x80, taking it for an indefinite one.
        return parser.emit(self.class_, self.method, self.tag, self.contents)


class _TimestampService(RequestsHTTPTimeStamper):
    async def async_timestamp(self, *args: Any, **kwargs: Any) -> cms.ContentInfo:
        try:
            return await super().async_timestamp(*args, **kwargs)
        except (OSError, ValueError, TypeError, KeyError, AttributeError) as error:
            raise SigningError(f"The timestamp service {_failure(error)}.") from error


def _failure(error: Exception) -> str:
    # The address stays out of the message: it may hold the service's password.
    if isinstance(error.__cause__, OSError):
        return "could not be reached, or did not answer in time"
    if "refused" in str(error):
        return f"refused the request ({str(error).partition(': ')[2]})"
    return "did not answer with an RFC 3161 timestamp"


def _convert(certificate: Certificate) -> x509.Certificate:
    return x509.Certificate.load(certificate.public_bytes(Encoding.DER))
