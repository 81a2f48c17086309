"""Loading, checking, generating and storing the lab's signing key."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Protocol

from asn1crypto.pkcs12 import Pfx
from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import NameOID, PublicKeyAlgorithmOID

from reports.signing.certificates import SigningError, load_certificates

PrivateKey = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey

SMALLEST_RSA_BITS = 2048
SMALLEST_CURVE_BITS = 256
CURVES = (ec.SECP256R1, ec.SECP384R1, ec.SECP521R1)
GENERATED_LIFETIME = timedelta(days=3653)
LONGEST_COMMON_NAME = 64  # bytes (RFC 5280, appendix A)
_ALGORITHMS = (PublicKeyAlgorithmOID.RSAES_PKCS1_v1_5, PublicKeyAlgorithmOID.EC_PUBLIC_KEY)
_OTHER_KIND = "PDF readers accept only RSA and elliptic-curve (ECDSA) keys."


class HeldKey(Protocol):
    """A private key that a device holds and never gives out."""

    def sign(self, data: bytes) -> bytes:
        """As `seal.sign_bytes` would."""


@dataclass(frozen=True)
class SigningKey:
    private_key: PrivateKey | HeldKey = field(repr=False)
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()

    def certificate_pem(self) -> bytes:
        """The lab's certificate alone: what a customer needs to verify a report."""
        return self.certificate.public_bytes(Encoding.PEM)

    def to_pem(self) -> bytes:
        """Key, certificate and chain as one unencrypted PEM, which `from_pem` reads back.

        Of a key on a token there are only the certificates.
        """
        key = b""
        if isinstance(self.private_key, PrivateKey):
            key = self.private_key.private_bytes(
                Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
            )
        chain = b"".join(link.public_bytes(Encoding.PEM) for link in self.chain)
        return key + self.certificate_pem() + chain

    @classmethod
    def from_pem(cls, pem: bytes) -> "SigningKey":
        """A stored key, whether or not it can still sign."""
        return _pair(*_read_pem(pem, ""))

    def check(self) -> None:
        """Raise `SigningError` unless this key may sign a report now."""
        now = datetime.now(UTC)
        start, end = self.certificate.not_valid_before_utc, self.certificate.not_valid_after_utc
        if now > end:
            raise SigningError(f"The certificate expired on {end:%Y-%m-%d}. Install a current one.")
        if now < start:
            raise SigningError(f"The certificate is not valid until {start:%Y-%m-%d %H:%M} UTC.")
        if not _allows_signing(self.certificate):
            raise SigningError(
                "The certificate has neither of the key usages “digital signature” and "
                "“non-repudiation”. Ask its issuer for a document-signing certificate."
            )


def check_kind(certificate: x509.Certificate) -> None:
    """Raise `SigningError` unless PDF readers can check what the certificate's key signs."""
    if certificate.public_key_algorithm_oid == PublicKeyAlgorithmOID.RSASSA_PSS:
        raise SigningError("The key is restricted to RSA-PSS. Ask for an ordinary RSA key.")
    if certificate.public_key_algorithm_oid not in _ALGORITHMS:
        raise SigningError(_OTHER_KIND)
    try:
        key = certificate.public_key()
    except (ValueError, UnsupportedAlgorithm):
        raise SigningError("The certificate's key is damaged, or on an unknown curve.") from None
    if isinstance(key, rsa.RSAPublicKey):
        _check_size(key.key_size, SMALLEST_RSA_BITS)
    elif isinstance(key, ec.EllipticCurvePublicKey) and not isinstance(key.curve, CURVES):
        raise SigningError(
            f"Not all PDF readers can check a signature on the curve {key.curve.name}. "
            "Ask for a key on P-256, P-384 or P-521, or for an RSA key."
        )


def load_key(data: bytes, password: str = "", certificates: bytes = b"") -> SigningKey:
    """Read an uploaded PKCS#12 or PEM key, and check that it can sign.

    The certificate and its chain may be in `data`, in `certificates` or in both, in any order.
    """
    read = _read_pem if b"-----BEGIN" in data else _read_pkcs12
    private_key, found = read(data, password)
    key = _pair(private_key, (load_certificates(certificates) if certificates else []) + found)
    key.check()
    check_kind(key.certificate)
    return key


def generate_key(lab_name: str) -> SigningKey:
    """A self-signed key. PDF readers do not trust it, but `blowerlab verify` works with it."""
    private_key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    shortened = lab_name.strip().encode()[:LONGEST_COMMON_NAME].decode(errors="ignore")
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, shortened or "Blowerlab")])
    now = datetime.now(UTC)
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(private_key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(hours=1))  # a worker's clock may be behind
        .not_valid_after(now + GENERATED_LIFETIME)
        .add_extension(usage, critical=True)
        .sign(private_key, hashes.SHA256())
    )
    return SigningKey(private_key, certificate)


def _read_pem(data: bytes, password: str) -> tuple[object, list[x509.Certificate]]:
    if b"PRIVATE KEY-----" not in data:
        raise SigningError("The file holds no private key.")
    encrypted = b"BEGIN ENCRYPTED PRIVATE KEY" in data or b"4,ENCRYPTED" in data
    if encrypted and not password:
        raise _password_error(password)
    try:
        key = serialization.load_pem_private_key(data, password.encode() if encrypted else None)
    except (ValueError, UnsupportedAlgorithm) as error:
        if encrypted:
            raise _password_error(password) from error
        raise SigningError("The private key is damaged, or of an unknown kind.") from error
    return key, load_certificates(data) if b"CERTIFICATE-----" in data else []


def _read_pkcs12(data: bytes, password: str) -> tuple[object, list[x509.Certificate]]:
    try:
        Pfx.load(data, strict=True).native  # noqa: B018 (parsing is lazy)
    except (ValueError, TypeError) as error:
        raise SigningError("The file is neither PKCS#12 (.p12, .pfx) nor PEM.") from error
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(data, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm) as error:
        raise _password_error(password) from error
    if key is None:
        raise SigningError("The file holds no private key.")
    return key, [certificate, *chain] if certificate else chain


def _password_error(password: str) -> SigningError:
    return SigningError("The password is wrong." if password else "The key needs its password.")


def _pair(key: object, certificates: list[x509.Certificate]) -> SigningKey:
    """Tell the key's own certificate from its chain."""
    if not isinstance(key, PrivateKey):
        raise SigningError(_OTHER_KIND)
    smallest = SMALLEST_RSA_BITS if isinstance(key, rsa.RSAPrivateKey) else SMALLEST_CURVE_BITS
    _check_size(key.key_size, smallest)
    if not certificates:
        raise SigningError("There is a private key but no certificate. Add the key's certificate.")
    own = [each for each in certificates if each.public_key() == key.public_key()]
    if not own:
        raise SigningError("The private key and the certificate do not match.")
    chain = dict.fromkeys(each for each in certificates if each not in own)
    return SigningKey(key, max(own, key=lambda each: each.not_valid_after_utc), tuple(chain))


def _check_size(bits: int, smallest: int) -> None:
    if bits < smallest:
        raise SigningError(f"The key has {bits} bits, and needs at least {smallest}.")


def _allows_signing(certificate: x509.Certificate) -> bool:
    try:
        usage = certificate.extensions.get_extension_for_class(x509.KeyUsage)
    except x509.ExtensionNotFound:
        return False
    return usage.value.digital_signature or usage.value.content_commitment
