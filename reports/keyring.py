"""The lab's signing key, and the certificates of all its former ones."""

import uuid

from cryptography.x509 import Certificate
from django.core.files.base import ContentFile
from django.core.files.storage import storages
from django.db import transaction

from blowerlab.accounts.access import require_administrator
from blowerlab.accounts.models import Lab, User
from blowerlab.core import history
from reports.locks import lock_lab
from reports.models import LabKey
from reports.signing.certificates import SigningError, describe
from reports.signing.keys import SigningKey, generate_key


def current_key() -> LabKey | None:
    return LabKey.objects.filter(is_current=True).first()


def certificates() -> list[Certificate]:
    return [key.x509 for key in LabKey.objects.all()]


@transaction.atomic
def install_key(user: User, key: SigningKey) -> LabKey:
    """Sign with this key from now on. The former private key is destroyed."""
    require_administrator(user)
    lab = lock_lab()
    if former := current_key():
        LabKey.objects.filter(pk=former.pk).update(is_current=False, private_file="")
        transaction.on_commit(lambda: storages["keys"].delete(former.private_file), robust=True)
    return _store(user, lab, key)


def key_to_sign_with(lab: Lab) -> tuple[LabKey, SigningKey]:
    """The current key, generated if the lab has none. Raises `SigningError` if it cannot sign."""
    record = current_key() or _generate(lab)
    key = SigningKey.from_pem(read_private_file(record))
    key.check()
    return record, key


def read_private_file(record: LabKey) -> bytes:
    try:
        with storages["keys"].open(record.private_file) as file:
            return file.read()
    except OSError:
        raise SigningError(
            "The signing key cannot be read from the storage. Restore it, or install it again."
        ) from None


def _generate(lab: Lab) -> LabKey:
    key = generate_key(lab.name)  # slow, so before the lock
    with transaction.atomic():
        lock_lab()
        return current_key() or _store(None, lab, key)


def _store(user: User | None, lab: Lab, key: SigningKey) -> LabKey:
    name = storages["keys"].save(f"{uuid.uuid4().hex}.pem", ContentFile(key.to_pem()))
    described = describe(key.certificate)
    action = f"{'Installed' if user else 'Generated'} the signing key of {described.name}"
    history.record(user, lab, action, [("SHA-256", "", described.fingerprint)])
    return LabKey.objects.create(
        certificate=key.certificate_pem().decode(), private_file=name, installed_by=user
    )
