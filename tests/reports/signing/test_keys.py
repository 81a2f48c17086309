import subprocess

import pytest
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs12,
)

from reports.signing.certificates import SigningError, describe, load_certificates
from reports.signing.keys import SigningKey, generate_key, load_key
from tests.reports.signing.authority import DAY, issue


def protection(password):
    return BestAvailableEncryption(password.encode()) if password else NoEncryption()


def as_pkcs12(key, password=""):
    return pkcs12.serialize_key_and_certificates(
        b"lab", key.private_key, key.certificate, key.chain, protection(password)
    )


def key_pem(private_key, password=""):
    return private_key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, protection(password))


def as_pem(key, password=""):
    chain = b"".join(link.public_bytes(Encoding.PEM) for link in key.chain)
    return chain + key_pem(key.private_key, password) + key.certificate_pem()


@pytest.mark.parametrize("encode", [as_pkcs12, as_pem])
@pytest.mark.parametrize("password", ["", "pässword"])
def test_key_and_chain_load_and_survive_storage(key, authority, encode, password):
    stored = SigningKey.from_pem(load_key(encode(key, password), password).to_pem())
    assert stored.certificate == key.certificate
    assert stored.chain == (authority.certificate,)
    assert stored.private_key.private_numbers() == key.private_key.private_numbers()


def test_certificate_may_come_in_a_file_of_its_own(key):
    der = key.certificate.public_bytes(Encoding.DER)
    assert load_key(key_pem(key.private_key), certificates=der).certificate == key.certificate


@pytest.mark.parametrize("encode", [as_pkcs12, as_pem])
@pytest.mark.parametrize(("typed", "cause"), [("other", "is wrong"), ("", "needs its password")])
def test_password_faults(key, encode, typed, cause):
    with pytest.raises(SigningError, match=cause):
        load_key(encode(key, "right"), typed)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda key: b"", "neither PKCS#12"),
        (lambda key: b"\x30\x82 not a key", "neither PKCS#12"),
        (lambda key: key.certificate.public_bytes(Encoding.DER), "neither PKCS#12"),
        (lambda key: key.certificate_pem(), "no private key"),
        (lambda key: key_pem(key.private_key), "no certificate"),
        (lambda key: key_pem(key.private_key).replace(b"\nM", b"\nX"), "damaged"),
        (lambda key: key_pem(issue("Other").private_key) + key.certificate_pem(), "do not match"),
        (lambda key: issue("Old", starts=-9 * DAY, ends=-DAY).to_pem(), "expired on"),
        (lambda key: issue("Early", starts=DAY, ends=2 * DAY).to_pem(), "not valid until"),
        (lambda key: issue("Encryption", signs=False).to_pem(), "non-repudiation"),
        (lambda key: key_pem(rsa.generate_private_key(65537, 1024)), "1024 bits"),
        (lambda key: key_pem(ed25519.Ed25519PrivateKey.generate()), "only RSA and"),
    ],
)
def test_unusable_upload_names_its_cause(key, make, cause):
    with pytest.raises(SigningError, match=cause):
        load_key(make(key))


def test_stored_key_still_loads_once_expired():
    expired = SigningKey.from_pem(issue("Old", starts=-9 * DAY, ends=-DAY).to_pem())
    assert describe(expired.certificate).days_left < 0


def test_generated_key_can_sign_whatever_the_lab_is_called():
    key = generate_key("示例实验室" * 10)
    key.check()
    description = describe(key.certificate)
    assert description.self_signed
    assert description.name.startswith("示例实验室")
    assert description.days_left > 3600


def test_description_agrees_with_openssl(key):
    command = ["openssl", "x509", "-noout", "-fingerprint", "-sha256"]
    printed = subprocess.check_output(command, input=key.certificate_pem()).decode()
    description = describe(key.certificate)
    assert description.fingerprint == printed.strip().partition("=")[2]
    assert description.subject == "CN=Example Lab"
    assert description.issuer == "CN=Example Certificate Authority"
    assert not description.self_signed


def test_a_key_is_not_a_certificate(key):
    with pytest.raises(SigningError, match="no readable certificate"):
        load_certificates(key_pem(key.private_key))
