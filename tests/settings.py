"""Settings for the tests: a temporary data folder, and nothing from the developer's environment."""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith(("BLOWERLAB_", "CELERY_", "AWS_"))]:
    del os.environ[_name]

_folder = tempfile.mkdtemp(prefix="blowerlab-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
os.environ["BLOWERLAB_DATA"] = _folder
os.environ["BLOWERLAB_SECRET_KEY"] = "for-the-tests-only-" + "0123456789" * 4

from blowerlab.settings import *  # noqa: E402, F403

# The first test that needs PostgreSQL starts it and fills in its address. Until then the host
# is a folder with no socket in it, so no other server can be reached by mistake.
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": "blowerlab",
        "USER": "blowerlab",
        "HOST": _folder,
    }
}
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
PASSWORD_HASHERS = [
    "django.contrib.auth.hashers.MD5PasswordHasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
]
# Each test client builds the middleware anew; this spares it a scan of the static files.
WHITENOISE_AUTOREFRESH = True
