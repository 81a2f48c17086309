"""A real OpenID Connect provider on loopback: oidc-provider-mock, in a process of its own."""

import sys
import time

import pytest
import requests

from tests.services.processes import Service, free_port


class Provider(Service):
    def __init__(self):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        strict = ["--require-registration", "true", "--require-nonce", "true"]
        super().__init__([sys.executable, "-m", "oidc_provider_mock", "--port", port, *strict])

    def ready(self):
        try:
            return requests.get(f"{self.url}/jwks").ok
        except requests.ConnectionError:
            return False

    def serve(self, settings):
        """Register the lab as a client, and turn its single sign-on on."""
        back = f"{settings.SITE_URL}/sign-in/provider/return/"
        client = requests.post(f"{self.url}/oauth2/clients", json={"redirect_uris": [back]}).json()
        settings.OIDC_ISSUER, settings.OIDC_NAME = self.url, "Demo Login"
        settings.OIDC_CLIENT_ID = client["client_id"]
        settings.OIDC_CLIENT_SECRET = client["client_secret"]
        return self

    def knows(self, subject, email, **claims):
        """The claims for a subject's next sign-in. The mock keeps no `auth_time` by itself."""
        claims = {"email": email, "email_verified": True, "auth_time": int(time.time()), **claims}
        requests.put(f"{self.url}/users/{subject}", json=claims).raise_for_status()


@pytest.fixture(scope="module")
def provider_process():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        with Provider() as process:
            yield process
