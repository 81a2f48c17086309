"""A SoftHSM token in a folder of its own."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pkcs11
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pkcs11 import Attribute
from pkcs11.util.ec import decode_ec_private_key
from pkcs11.util.rsa import decode_rsa_private_key
from pkcs11.util.x509 import decode_x509_certificate

PIN = "$ecret-4711"
LABEL = "Example token"
PLACES = ("/usr/lib", "/usr/lib64", "/usr/local/lib", "/opt/homebrew/lib")


class SoftToken:
    def __init__(self, folder, monkeypatch):
        found = (each for place in PLACES for each in Path(place).glob("*/libsofthsm2.so"))
        self.module, self.tokens = str(next(found)), folder / "tokens"
        self.tokens.mkdir()
        (folder / "softhsm2.conf").write_text(f"directories.tokendir = {self.tokens}\n")
        monkeypatch.setenv("SOFTHSM2_CONF", str(folder / "softhsm2.conf"))
        self.add(LABEL)

    def use_in(self, settings):
        settings.SIGNING_TOKEN_MODULE, settings.SIGNING_TOKEN_PIN = self.module, PIN
        return self

    def add(self, label):
        options = ["--init-token", "--free", "--label", label, "--pin", PIN, "--so-pin", "123456"]
        subprocess.run(["softhsm2-util", *options], check=True, capture_output=True)

    def store(self, key, *, pin_each_time=False):
        """The private key, which cannot be read out again, with its certificate and chain."""
        der = key.private_key.private_bytes(
            Encoding.DER, PrivateFormat.TraditionalOpenSSL, NoEncryption()
        )
        is_rsa = isinstance(key.private_key, rsa.RSAPrivateKey)
        private = (decode_rsa_private_key if is_rsa else decode_ec_private_key)(der) | {
            Attribute.SIGN: True,
            Attribute.PRIVATE: True,
            Attribute.SENSITIVE: True,
            Attribute.EXTRACTABLE: False,
            Attribute.ALWAYS_AUTHENTICATE: pin_each_time,
        }
        own, *chain = (
            decode_x509_certificate(each.public_bytes(Encoding.DER))
            for each in (key.certificate, *key.chain)
        )
        shared = {Attribute.ID: os.urandom(8)}
        library = pkcs11.lib(self.module)
        try:
            with library.get_token(token_label=LABEL).open(rw=True, user_pin=PIN) as session:
                for attributes in (private | shared, own | shared, *chain):
                    session.create_object(attributes | {Attribute.TOKEN: True})
        finally:
            library.finalize()

    @contextmanager
    def unplugged(self):
        away = self.tokens.rename(self.tokens.with_name("away"))
        self.tokens.mkdir()
        try:
            yield
        finally:
            self.tokens.rmdir()
            away.rename(self.tokens)
