"""What the accounts tests share."""

import io
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pyotp
from django.db import connection
from django.utils import timezone
from PIL import Image

from tests.factories import PASSWORD

NEW_PASSWORD = "another made-up phrase"
TWICE = {"new_password": NEW_PASSWORD, "repeated": NEW_PASSWORD}
# The key of RFC 6238, Appendix B: "12345678901234567890" in base 32.
KEY = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"


def post_sign_in(client, email, password=PASSWORD, path="/sign-in/", **extra):
    return client.post(path, {"username": email, "password": password}, **extra)


def is_signed_in(client):
    response = client.get("/settings/")
    return not response.get("Location", "").startswith("/sign-in/")


def link_in(text):
    """The path of the password link in an email or a page."""
    return re.search(r"/password/set/[\w-]+/", text)[0]


def with_second_factor(user):
    user.totp_secret = KEY
    user.save()
    return user


def code_now(key=KEY, steps_ahead=0):
    return pyotp.TOTP(key).at(int(timezone.now().timestamp()) + 30 * steps_ahead)


def image(kind="PNG"):
    content = io.BytesIO()
    Image.new("RGB", (240, 80), "#14588f").save(content, kind)
    return content.getvalue()


def at_once(*actions):
    """Run each action on its own database connection. Gives each one's result or exception."""
    barrier = threading.Barrier(len(actions))

    def run(action):
        connection.ensure_connection()
        barrier.wait()
        try:
            return action()
        except Exception as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))
