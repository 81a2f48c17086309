"""The address the lab is reached at, and the transport security that follows from it."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from blowerlab.operations import folder

from .environment import env

SECRET_KEY = env.str("SECRET_KEY", default="") or folder.stored_secret_key()

# The base of links in emails and QR codes, without a trailing slash.
SITE_URL = env.str("SITE_URL", default="http://127.0.0.1:8000").rstrip("/")

_site = urlsplit(SITE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname or _site.path:
    raise ImproperlyConfigured(
        f"BLOWERLAB_SITE_URL is {SITE_URL!r}; it must be an address with no path, "
        "such as https://lab.example.com."
    )

ALLOWED_HOSTS = [
    f"[{_site.hostname}]" if ":" in _site.hostname else _site.hostname,
    "localhost",
    "127.0.0.1",
    "[::1]",
    *env.list("ALLOWED_HOSTS", default=[]),
]
CSRF_TRUSTED_ORIGINS = [SITE_URL]

if _site.scheme == "https":
    # A reverse proxy ends TLS and says so in this header.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = _site.netloc
    SECURE_REDIRECT_EXEMPT = [r"^health/"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Preloading binds a company's domain in every browser. That is not the lab's to ask for.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
