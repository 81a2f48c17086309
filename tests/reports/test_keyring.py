import subprocess
from dataclasses import replace
from datetime import timedelta
from unittest import mock

import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from django.core.files.storage import storages
from django.core.files.uploadedfile import SimpleUploadedFile

from blowerlab.core.errors import RefusedError
from reports import checks, keyring
from reports.models import LabKey
from reports.signing.certificates import SigningError, load_certificates
from reports.signing.verify import verify_pdf
from tests import factories
from tests.reports.issuing import approve_test, issue_test, run_job
from tests.reports.signing.authority import DAY, issue

ADDRESS = "/settings/signing-key/"
AUTHORITY = issue("Example Authority", authority=True)


def certified(days=365):
    return issue("Example Lab", issuer=AUTHORITY, starts=-9 * DAY, ends=timedelta(days=days))


def install_untried(administrator, key):
    """As if it had been installed long ago."""
    with mock.patch("reports.signing.sign.try_key"):
        keyring.install_key(administrator, key)


def as_pkcs12(key):
    content = pkcs12.serialize_key_and_certificates(
        b"lab", key.private_key, key.certificate, key.chain, BestAvailableEncryption(b"file secret")
    )
    return SimpleUploadedFile("lab.p12", content)


def test_a_key_is_generated_once_and_the_pages_say_it_is_untrusted(
    lab, administrator, client, client_of
):
    first, key = keyring.key_to_sign_with(lab)
    assert keyring.key_to_sign_with(lab)[0] == first
    assert (first.description.name, first.x509) == ("Example Test Lab", key.certificate)
    for address in (ADDRESS, "/reports/", "/verify/"):
        assert "won’t trust" in client_of(administrator).get(address).text


def test_an_administrator_installs_a_pkcs12_key_with_its_chain(lab, administrator, client_of):
    key = certified()
    form = {"key": as_pkcs12(key), "key_password": "file secret", "password": factories.PASSWORD}
    page = client_of(administrator).post(ADDRESS, form, follow=True).text
    assert "Example Authority" in page
    assert "won’t trust" not in page
    assert keyring.key_to_sign_with(lab)[1].chain == (AUTHORITY.certificate,)


def test_a_pem_key_may_come_apart_from_its_certificate(administrator, client_of):
    key = certified()
    private, mark, rest = key.to_pem().partition(b"-----BEGIN CERTIFICATE")
    form = {
        "key": SimpleUploadedFile("key.pem", private),
        "certificates": SimpleUploadedFile("chain.pem", mark + rest),
        "password": factories.PASSWORD,
    }
    client_of(administrator).post(ADDRESS, form)
    assert keyring.current_key().x509 == key.certificate


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("key_password", "wrong", "password is wrong"),
        ("password", "wrong", "not your password"),
        ("key", b"hello", "neither PKCS#12"),
        ("key", b"0" * 2_000_000, "larger than 1 MB"),
        ("key", certified(days=-2).to_pem(), "expired"),
        ("certificates", b"hello", "no readable certificate"),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else value,
)
def test_a_faulty_key_is_refused_beside_its_field(administrator, client_of, field, value, words):
    form = {
        "key": as_pkcs12(certified()),
        "key_password": "file secret",
        "password": factories.PASSWORD,
        field: SimpleUploadedFile("file", value) if isinstance(value, bytes) else value,
    }
    assert words in client_of(administrator).post(ADDRESS, form).context["form"].errors[field][0]
    assert not LabKey.objects.exists()


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        ("rsa-pss", "restricted to RSA-PSS"),
        ("ec -pkeyopt ec_paramgen_curve:secp256k1", "secp256k1"),
    ],
)
def test_a_key_that_readers_cannot_check_leaves_the_old_one(administrator, client_of, kind, cause):
    old = keyring.install_key(administrator, certified())
    command = f"openssl req -x509 -newkey {kind} -nodes -keyout - -subj /CN=Example"
    usage = ["-addext", "keyUsage=digitalSignature,nonRepudiation"]
    pem = subprocess.run([*command.split(), *usage], capture_output=True, check=True).stdout
    form = {"key": SimpleUploadedFile("key.pem", pem), "password": factories.PASSWORD}
    assert cause in client_of(administrator).post(ADDRESS, form).context["form"].errors["key"][0]
    assert keyring.current_key() == old
    assert "trial signature" in checks.trial_signature()[1]


def test_a_key_whose_trial_signature_fails_leaves_the_old_one(administrator):
    old = keyring.install_key(administrator, certified())
    mismatched = replace(certified(), private_key=certified().private_key)
    with pytest.raises(SigningError, match="does not verify"):
        keyring.install_key(administrator, mismatched)
    assert list(LabKey.objects.all()) == [old]


def test_only_an_administrator_installs_a_key(reviewer, client_of):
    assert client_of(reviewer).get(ADDRESS).status_code == 403
    with pytest.raises(RefusedError):
        keyring.install_key(reviewer, certified())


def test_reports_verify_after_their_key_is_replaced_and_destroyed(
    draft, reviewer, administrator, client, django_capture_on_commit_callbacks
):
    report = issue_test(draft, reviewer, render=False)
    with django_capture_on_commit_callbacks(execute=True):
        new = keyring.install_key(administrator, certified())
    assert storages["keys"].listdir("")[1] == [new.private_file]
    published = client.get("/verify/certificate.pem").content
    assert b"PRIVATE" not in published
    assert len(load_certificates(published)) == 2
    assert verify_pdf(report.pdf.read(), load_certificates(published)).valid


def test_an_expired_key_signs_nothing(draft, reviewer, administrator):
    install_untried(administrator, certified(days=-2))
    report = run_job(approve_test(draft, reviewer))
    assert (report.state, report.pdf.name) == ("signing", "")
    assert "expired" in report.error


@pytest.mark.parametrize(
    ("key", "status", "words"),
    [
        (None, "warning", "generated key"),
        (issue("Example Lab", ends=400 * DAY), "warning", "self-signed"),
        (certified(), "ok", "valid until"),
        (certified(days=10), "warning", "expires on"),
        (certified(days=-2), "failed", "expired on"),
        (issue("Lab", private_key=ec.generate_private_key(ec.SECP256K1())), "warning", "secp256k1"),
    ],
)
def test_the_health_check(administrator, key, status, words):
    if key:
        install_untried(administrator, key)
    found, sentence = checks.signing_key()
    assert (found, words in sentence) == (status, True)
    assert LabKey.objects.count() == bool(key)


def test_a_lost_private_key_fails_the_health_check(administrator):
    storages["keys"].delete(keyring.install_key(administrator, certified()).private_file)
    assert checks.signing_key()[0] == "failed"
