"""A second signature, over the signature's own container.

A PDF signature covers every byte but its container, where the certificate chain and the timestamp
lie, and a changed byte there can go unnoticed. So the lab's key signs the finished container too.
The seal is an unsigned attribute (RFC 5652, 5.3), which other software skips.

The container is taken apart as plain bytes. A library would re-encode it, and a timestamp that is
not strict DER would come out changed.
"""

from collections.abc import Callable

from asn1crypto import cms, core, parser
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa

from reports.signing.keys import HeldKey, PrivateKey

# A UUID under the arc that Microsoft keeps open for them. The single 128-bit number of the
# 2.25 arc is more than some ASN.1 readers can hold.
SEAL_OID = "1.2.840.113556.1.8000.2554.23718.40961.5307.19842.44190.9120347.3381506"
# Keeps a seal from ever serving as a document's signature.
PREFIX = b"blowerlab seal 1\0"
_SEAL_TYPE = core.ObjectIdentifier(SEAL_OID).dump()
# ContentInfo, its [0], SignedData, its signerInfos: each ends with the next, and then a SignerInfo.
_SIGNER_INFO_DEPTH = 4
_UNSIGNED_ATTRIBUTES = (2, 1, 1)  # context-specific, constructed, [1]


def sign_bytes(data: bytes, key: PrivateKey | HeldKey) -> bytes:
    """A SHA-256 signature: PKCS#1 v1.5, or ECDSA in DER."""
    if isinstance(key, rsa.RSAPrivateKey):
        return key.sign(data, padding.PKCS1v15(), hashes.SHA256())
    if isinstance(key, ec.EllipticCurvePrivateKey):
        return key.sign(data, ec.ECDSA(hashes.SHA256()))
    return key.sign(data)


def add_seal(container: bytes, key: PrivateKey | HeldKey) -> bytes:
    return _with_seal(container, sign_bytes(PREFIX + container, key))


def is_sealed(container: bytes, certificate: x509.Certificate) -> bool:
    """Whether these are the very bytes that the certificate's key sealed."""
    signer_info = cms.ContentInfo.load(container)["content"]["signer_infos"][0]
    seals = [each for each in signer_info["unsigned_attrs"] if each["type"].dotted == SEAL_OID]
    if not seals:
        return False
    seal = seals[0]["values"][0].parse(core.OctetString).native
    unsealed = _edit(container, lambda found: [each for each in found if not _is_seal(each)])
    # Taking the seal out drops its wrapping, so putting it back must give the same bytes.
    return _with_seal(unsealed, seal) == container and _signs(seal, PREFIX + unsealed, certificate)


def _signs(signature: bytes, data: bytes, certificate: x509.Certificate) -> bool:
    key = certificate.public_key()
    try:
        if isinstance(key, rsa.RSAPublicKey):
            key.verify(signature, data, padding.PKCS1v15(), hashes.SHA256())
        elif isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(signature, data, ec.ECDSA(hashes.SHA256()))
        else:
            return False
    except InvalidSignature:
        return False
    return True


def _is_seal(attribute: bytes) -> bool:
    return parser.parse(attribute)[4].startswith(_SEAL_TYPE)


def _with_seal(container: bytes, seal: bytes) -> bytes:
    attribute = cms.CMSAttribute({"type": SEAL_OID, "values": [core.OctetString(seal)]}).dump()
    return _edit(container, lambda found: sorted([*found, attribute]))


def _edit(
    value: bytes, change: Callable[[list[bytes]], list[bytes]], depth: int = _SIGNER_INFO_DEPTH
) -> bytes:
    """The container with its signer's unsigned attributes changed."""
    members = _members(value)
    if depth:
        members[-1] = _edit(members[-1], change, depth - 1)
    else:
        present = parser.parse(members[-1])[:3] == _UNSIGNED_ATTRIBUTES
        if attributes := change(_members(members.pop()) if present else []):
            members.append(parser.emit(*_UNSIGNED_ATTRIBUTES, b"".join(attributes)))
    return parser.emit(*parser.parse(value)[:3], b"".join(members))


def _members(value: bytes) -> list[bytes]:
    rest, members = parser.parse(value)[4], []
    while rest:
        length = parser.peek(rest)
        members.append(rest[:length])
        rest = rest[length:]
    return members
