"""A second signature, over the signature's own container.

A PDF signature covers every byte but its container, where the certificate chain and the timestamp
lie, and a changed byte there can go unnoticed. So the lab's key signs the finished container too.
The seal is an unsigned attribute (RFC 5652, 5.3), which other software skips.
"""

from asn1crypto import cms, core
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa

from reports.signing.keys import PrivateKey

# A UUID under the arc that Microsoft keeps open for them. The single 128-bit number of the
# 2.25 arc is more than some ASN.1 readers can hold.
SEAL_OID = "1.2.840.113556.1.8000.2554.23718.40961.5307.19842.44190.9120347.3381506"
# Keeps a seal from ever serving as a document's signature.
PREFIX = b"blowerlab seal 1\0"


def add_seal(container: cms.ContentInfo, key: PrivateKey) -> cms.ContentInfo:
    unsealed = container.dump()
    if isinstance(key, rsa.RSAPrivateKey):
        seal = key.sign(PREFIX + unsealed, padding.PKCS1v15(), hashes.SHA256())
    else:
        seal = key.sign(PREFIX + unsealed, ec.ECDSA(hashes.SHA256()))
    return cms.ContentInfo.load(_with_seal(unsealed, seal))


def is_sealed(container: bytes, certificate: x509.Certificate) -> bool:
    """Whether these are the very bytes that the certificate's key sealed."""
    attributes = _unsigned_attributes(cms.ContentInfo.load(container))
    seals = [each for each in attributes if each["type"].dotted == SEAL_OID]
    if not seals:
        return False
    seal = seals[0]["values"][0].parse(core.OctetString).native
    unsealed = _with_seal(container, None)
    # Taking the seal out drops its wrapping, so putting it back must give the same bytes.
    if _with_seal(unsealed, seal) != container:
        return False
    key = certificate.public_key()
    try:
        if isinstance(key, rsa.RSAPublicKey):
            key.verify(seal, PREFIX + unsealed, padding.PKCS1v15(), hashes.SHA256())
        elif isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(seal, PREFIX + unsealed, ec.ECDSA(hashes.SHA256()))
        else:
            return False
    except InvalidSignature:
        return False
    return True


def _unsigned_attributes(container: cms.ContentInfo) -> list[cms.CMSAttribute]:
    return list(container["content"]["signer_infos"][0]["unsigned_attrs"])


def _with_seal(encoded: bytes, seal: bytes | None) -> bytes:
    container = cms.ContentInfo.load(encoded)
    kept = [each for each in _unsigned_attributes(container) if each["type"].dotted != SEAL_OID]
    if seal is not None:
        kept.append(cms.CMSAttribute({"type": SEAL_OID, "values": [core.OctetString(seal)]}))
    container["content"]["signer_infos"][0]["unsigned_attrs"] = kept or None
    return container.dump()
