"""Reading certificates and describing them to people."""

from dataclasses import dataclass
from datetime import UTC, datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.x509.oid import NameOID


class SigningError(Exception):
    """A key cannot be used, or a document cannot be signed. The message is for the user."""


@dataclass(frozen=True)
class CertificateDescription:
    name: str
    subject: str
    issuer: str
    fingerprint: str
    """SHA-256, spelled as OpenSSL and PDF readers spell it."""
    valid_from: datetime
    expires: datetime
    self_signed: bool

    @property
    def days_left(self) -> int:
        """Whole days until it expires; negative afterwards."""
        return (self.expires - datetime.now(UTC)).days


def describe(certificate: x509.Certificate) -> CertificateDescription:
    subject = certificate.subject
    common_names = subject.get_attributes_for_oid(NameOID.COMMON_NAME)
    return CertificateDescription(
        name=str(common_names[0].value) if common_names else subject.rfc4514_string(),
        subject=subject.rfc4514_string(),
        issuer=certificate.issuer.rfc4514_string(),
        fingerprint=certificate.fingerprint(hashes.SHA256()).hex(":").upper(),
        valid_from=certificate.not_valid_before_utc,
        expires=certificate.not_valid_after_utc,
        self_signed=subject == certificate.issuer,
    )


def load_certificates(data: bytes) -> list[x509.Certificate]:
    """Every certificate in a PEM file, or the one in a DER file."""
    try:
        if b"-----BEGIN" in data:
            return x509.load_pem_x509_certificates(data)
        return [x509.load_der_x509_certificate(data)]
    except (ValueError, x509.InvalidVersion) as error:
        raise SigningError("The file holds no readable certificate (PEM or DER).") from error
