"""Reading certificates and describing them to people."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.x509.oid import NameOID


class SigningError(Exception):
    """A key cannot be used, or a document cannot be signed. The message is for the user."""


class KeyUnavailableError(SigningError):
    """The key's token cannot sign just now. A report waits for it, however long that takes."""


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


def chain_of(
    certificate: x509.Certificate, others: Sequence[x509.Certificate]
) -> list[x509.Certificate]:
    """Its issuer, that one's issuer and so on, as far as they are among the others."""
    chain = [certificate]
    while chain[-1].subject != chain[-1].issuer:
        issuers = [each for each in others if each not in chain and _issued(each, chain[-1])]
        if not issuers:
            break
        # A root may also come cross-signed, and the chain then ends with the root itself.
        chain.append(max(issuers, key=lambda each: each.subject == each.issuer))
    return chain[1:]


def _issued(issuer: x509.Certificate, certificate: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True


def load_certificates(data: bytes) -> list[x509.Certificate]:
    """Every certificate in a PEM file, or the one in a DER file."""
    try:
        if b"-----BEGIN" in data:
            return x509.load_pem_x509_certificates(data)
        return [x509.load_der_x509_certificate(data)]
    except (ValueError, x509.InvalidVersion) as error:
        raise SigningError("The file holds no readable certificate (PEM or DER).") from error
