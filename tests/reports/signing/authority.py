"""A made-up certificate authority and timestamp service, and Poppler's view of a signature."""

import asyncio
import subprocess
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import asn1crypto.keys
import asn1crypto.tsp
import asn1crypto.x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.sign.timestamps import DummyTimeStamper

from reports.signing.keys import SigningKey

DAY = timedelta(days=1)


def issue(
    name,
    *,
    issuer=None,
    authority=False,
    signs=True,
    commits=True,
    starts=-DAY,
    ends=DAY,
    private_key=None,
):
    private_key = private_key or ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = x509.KeyUsage(
        signs, signs and commits, not signs, False, False, authority, authority, False, False
    )
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer.certificate.subject if issuer else subject)
        .public_key(private_key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now + starts)
        .not_valid_after(now + ends)
        .add_extension(usage, critical=True)
        .add_extension(x509.BasicConstraints(authority, None), critical=True)
        .sign(issuer.private_key if issuer else private_key, hashes.SHA256())
    )
    return SigningKey(private_key, certificate, (issuer.certificate,) if issuer else ())


def granting_service():
    """A function from an RFC 3161 request to its reply."""
    key = issue("Example Timestamps", private_key=rsa.generate_private_key(65537, 2048))
    stamper = DummyTimeStamper(
        asn1crypto.x509.Certificate.load(key.certificate.public_bytes(Encoding.DER)),
        asn1crypto.keys.PrivateKeyInfo.load(
            key.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
        ),
    )

    def reply(body):
        request = asn1crypto.tsp.TimeStampReq.load(body)
        return asyncio.run(stamper.async_request_tsa_response(request)).dump()

    return reply


@contextmanager
def timestamp_server(reply=None, status=200):
    """The address of a timestamp service on loopback."""
    reply = reply or granting_service()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = reply(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(status)
            self.send_header("Content-Type", "application/timestamp-reply")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def pdfsig(pdf, folder):
    path = folder / "signed.pdf"
    path.write_bytes(pdf)
    command = ["pdfsig", "-nocert", path]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def assert_poppler_accepts(pdf, folder):
    output = pdfsig(pdf, folder)
    assert "Signature Validation: Signature is Valid." in output
    assert "Total document signed" in output
    assert "ETSI.CAdES.detached" in output
