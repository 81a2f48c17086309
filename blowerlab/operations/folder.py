"""The data folder. Settings read this module, so it must not need Django to be set up."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

SECRET_KEY_FILE = "secret-key"


def default_dir(name: str = "lab") -> Path:
    return user_data_path("blowerlab") / name


def data_dir() -> Path:
    return Path(os.environ.get("BLOWERLAB_DATA") or default_dir()).expanduser().resolve()


def sqlite_file() -> Path:
    return data_dir() / "lab.sqlite3"


def stored_secret_key() -> str:
    try:
        return (data_dir() / SECRET_KEY_FILE).read_text().strip()
    except FileNotFoundError:
        return ""


def prepare() -> None:
    """Create the folder and, unless the environment gives one, its secret key."""
    path = data_dir()
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    if os.environ.get("BLOWERLAB_SECRET_KEY") or stored_secret_key():
        return
    with tempfile.NamedTemporaryFile("w", dir=path) as draft:
        draft.write(secrets.token_urlsafe(50))
        draft.flush()
        os.fsync(draft.fileno())
        with suppress(FileExistsError):  # another process was first
            os.link(draft.name, path / SECRET_KEY_FILE)
