"""What a lab tells an ERP system. A release records it, and later versions must say the same."""

import hashlib

from django.test import Client

LISTS = ("customers", "packages", "instruments", "stands", "tests", "orders", "reports", "changes")


def answers(token):
    """Each answer by its path. A PDF stands as its SHA-256."""
    client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})

    def get(path):
        response = client.get(f"/api/v1/{path}/")
        assert response.status_code == 200, (path, response.status_code)
        if path.endswith("/pdf"):
            return hashlib.sha256(response.getvalue()).hexdigest()
        return response.json()

    found = {name: get(name)["results"] for name in LISTS}
    paths = []
    for report in found["reports"]:
        paths += [f"reports/{report['id']}/{part}" for part in ("pdf", "result", "test-file")]
    for test in found["tests"]:
        paths += [f"tests/{test['id']}/{part}" for part in ("result", "test-file", "points")]
    return found | {path: get(path) for path in paths}
