"""Functions for `Lab.call`, which runs them in another process on that lab's own database."""

import hashlib
import json

from django.apps import apps
from django.core.files.storage import storages


def contents():
    """Every row and stored file, in a form that is the same on any database."""
    rows = {
        table._meta.label: sorted(
            json.dumps(row, sort_keys=True, default=repr) for row in table._base_manager.values()
        )
        for table in apps.get_models(include_auto_created=True)
        if table._meta.label not in ("sessions.Session", "operations.Heartbeat")
    }
    return {
        "rows": rows,
        "files": _digests(storages["default"]),
        "keys": _digests(storages["keys"]),
    }


def _digests(storage, prefix=""):
    try:
        folders, names = storage.listdir(prefix)
    except FileNotFoundError:
        return {}
    found = {
        prefix + name: hashlib.sha256(storage.open(prefix + name).read()).hexdigest()
        for name in names
    }
    for folder in folders:
        found |= _digests(storage, f"{prefix}{folder}/")
    return found
