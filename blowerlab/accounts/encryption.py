"""Secrets that must be read back, and so are encrypted rather than hashed.

The key lies beside the signing keys. So the database alone gives nothing away, every machine and
every backup has the key, and Django's secret key plays no part. Each text names its key: if two
machines make a first key at once, both stay good.
"""

import logging
import uuid
from functools import cache

from cryptography.fernet import Fernet
from django.core.files.base import ContentFile
from django.core.files.storage import storages
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.query_utils import DeferredAttribute

logger = logging.getLogger(__name__)

FOLDER = "second-factor"
_MARK = "fernet:"


def is_encrypted(text: str) -> bool:
    return text.startswith(_MARK)


def encrypt(text: str) -> str:
    if not text or is_encrypted(text):
        return text
    name = _current_key()
    return f"{_MARK}{name}:{_cipher(name).encrypt(text.encode()).decode()}"


def decrypt(text: str) -> str:
    """While its key cannot be had, a text stays encrypted, so saving it again loses nothing."""
    if not is_encrypted(text):
        return text
    name, _, token = text.removeprefix(_MARK).partition(":")
    try:
        return _cipher(name).decrypt(token).decode()
    except Exception as error:  # each kind of storage has errors of its own
        logger.error("The key keys/%s/%s cannot be used: %r", FOLDER, name, error)
        return text


class _Decrypted(DeferredAttribute):
    """Decrypts when the attribute is read. Queries, and so backups, see the text as stored."""

    def __get__(
        self, instance: models.Model | None, cls: type[models.Model] | None = None
    ) -> object:
        value = super().__get__(instance, cls)
        return decrypt(value) if isinstance(value, str) else value

    def __set__(self, instance: models.Model, value: str) -> None:
        vars(instance)[self.field.attname] = value


class EncryptedField(models.CharField):
    descriptor_class = _Decrypted

    def get_db_prep_save(self, value: object, connection: BaseDatabaseWrapper) -> object:
        stored = encrypt(value) if isinstance(value, str) else value
        return super().get_db_prep_save(stored, connection)


def _current_key() -> str:
    try:
        names = [name for name in storages["keys"].listdir(FOLDER)[1] if name.endswith(".key")]
    except FileNotFoundError:
        names = []
    if names:
        return min(names)
    name = f"{uuid.uuid4().hex}.key"
    storages["keys"].save(f"{FOLDER}/{name}", ContentFile(Fernet.generate_key()))
    return name


@cache
def _cipher(name: str) -> Fernet:
    with storages["keys"].open(f"{FOLDER}/{name}") as file:
        return Fernet(file.read())
