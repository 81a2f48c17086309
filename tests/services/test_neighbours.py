"""A lab among a company's own services: mail and Redis over TLS, and a restricted database role."""

import http.client
import ipaddress
import json
import socket
import ssl
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from blowerlab.accounts.tokens import create_token
from blowerlab.settings.addresses import mail_settings
from tests.calculations.documents import case
from tests.services.lab import Lab, Web
from tests.services.processes import Redis, free_port


def certificate_for(folder, address):
    """A self-signed certificate with its key, in one file."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Made-up server")])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1)
        .not_valid_before(now - timedelta(1))
        .not_valid_after(now + timedelta(1))
        .add_extension(
            x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(address))]), False
        )
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path = folder / f"{address}.pem"
    path.write_bytes(private + certificate.public_bytes(pem))
    return path


@contextmanager
def mail_server(certificate, login):
    """Speaks TLS from the first byte, and enough SMTP to accept or refuse a login."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)

    def answer(line):
        if line.startswith(b"AUTH"):
            return b"235 Welcome" if line.split()[-1] == login else b"535 Wrong login"
        return b"221 Bye" if line.upper().startswith(b"QUIT") else b"250-mail\r\n250 AUTH PLAIN"

    def serve():
        with suppress(OSError):
            while True:
                plain, _ = listener.accept()
                with suppress(OSError), context.wrap_socket(plain, server_side=True) as client:
                    client.sendall(b"220 Made-up\r\n")
                    for line in client.makefile("rb"):
                        client.sendall(answer(line) + b"\r\n")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield listener.getsockname()[1]
        listener.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize(
    ("url", "port", "mode"),
    [
        ("smtps://mail.example.com:465", 465, "EMAIL_USE_SSL"),
        ("smtps://mail.example.com", 465, "EMAIL_USE_SSL"),
        ("smtps://mail.example.com:587", 587, "EMAIL_USE_TLS"),
    ],
)
def test_smtps_is_tls_from_the_first_byte_on_its_own_port(url, port, mode):
    found = mail_settings(url)
    assert (found["EMAIL_PORT"], [name for name in found if "_USE_" in name]) == (port, [mode])


def test_doctor_signs_in_to_the_mail_server_and_never_prints_the_password(tmp_path):
    certificate = certificate_for(tmp_path, "127.0.0.1")
    Lab(tmp_path).run("migrate")

    def doctor(url):
        lab = Lab(tmp_path, email_url=url)
        lab.env["SSL_CERT_FILE"] = str(certificate)
        done = lab.run("doctor", "mail", check=False)
        assert "secret" not in done.stdout + done.stderr
        return done.returncode, done.stdout + done.stderr

    with mail_server(certificate, login=b"AGxhYgBzZWNyZXQjMS8y") as port:  # lab, secret#1/2
        assert doctor(f"smtp+ssl://lab:secret#1/2@127.0.0.1:{port}")[0] == 0
        status, said = doctor(f"smtp+ssl://lab:secret#2@127.0.0.1:{port}")
        assert (status, "refused the login" in said) == (1, True)
    status, said = doctor("smtp://lab:secret#127.0.0.1:x")
    assert (status, "BLOWERLAB_EMAIL_URL is not an address" in said) == (1, True)


def test_a_redis_certificate_is_checked(tmp_path):
    Lab(tmp_path).run("migrate")
    for address, trusted, status in (
        ("127.0.0.1", True, "ok"),
        ("127.0.0.1", False, "failed"),
        ("127.0.0.2", True, "failed"),
    ):
        certificate, port, redis = certificate_for(tmp_path, address), free_port(), Redis()
        redis.command += ["--tls-port", str(port), "--tls-auth-clients", "no"]
        redis.command += ["--tls-cert-file", str(certificate), "--tls-key-file", str(certificate)]
        url = f"rediss://127.0.0.1:{port}/0" + (f"?ssl_ca_certs={certificate}" if trusted else "")
        with redis:
            said = Lab(tmp_path, broker_url=url).run("doctor", "broker", check=False).stdout
        assert said.split()[1] == status, said
        assert ("certificate" in said) is (status == "failed")


def test_a_role_that_may_not_create_an_extension_runs_a_lab(postgresql, tmp_path):
    url = postgresql.create_database()
    role = url.rpartition("/")[2]
    with psycopg.connect(url, autocommit=True) as owner:
        owner.execute(f"CREATE ROLE {role} LOGIN; GRANT ALL ON SCHEMA public TO {role}")
        lab = Lab(tmp_path, database_url=url.replace("//blowerlab@", f"//{role}@"))
        lab.run("migrate")
        said = lab.run("doctor", "database", "search").stdout
        assert [line.split()[1] for line in said.splitlines()] == ["ok", "warning"]
        assert "CREATE EXTENSION pg_trgm" in said
        owner.execute("CREATE EXTENSION pg_trgm")
    lab.run("migrate")
    assert lab.run("doctor", "search").stdout.split()[1] == "ok"


def test_a_chunked_body_is_read_up_to_the_limit(this_lab, administrator):
    _, secret = create_token(administrator, name="ERP", can_write=True)
    headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}

    def post(path, body):
        connection = http.client.HTTPConnection("127.0.0.1", web.port, timeout=60)
        chunks = (body[at : at + 65536] for at in range(0, len(body), 65536))
        connection.request("POST", f"/api/v1/{path}/", chunks, headers)
        response = connection.getresponse()
        return response.status, json.load(response)

    with Web(this_lab, "--processes", 1) as web:
        status, result = post("evaluate", json.dumps(case("verdict/clean")).encode())
        assert (status, result["verdict"]) == (200, "pass")
        body = b'{"name": "Example Works"}'.ljust(4 * 2**20)
        assert post("customers", body)[0] == 201
        assert post("customers", body + b" ")[0] == 413
