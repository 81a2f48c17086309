import os
import subprocess
import sys
from importlib.metadata import version

import pytest
from django.conf import settings

from blowerlab.cli import COMMANDS, CommandError, main
from blowerlab.cli.embedded import publish_address
from blowerlab.operations import folder
from tests.services.lab import ROOT, Lab


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert capsys.readouterr().out.startswith(f"usage: blowerlab {command}")


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"blowerlab {version('blowerlab')}\n"


@pytest.mark.parametrize(
    "arguments",
    [
        ["evaluate", ROOT / "tests/cases/bl300-example-1-dynamic.json"],
        ["read-log", "log.csv"],
        ["verify", "log.csv", "--certificate", "log.csv"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_offline_commands_touch_neither_django_nor_the_data_folder(arguments, tmp_path):
    (tmp_path / "log.csv").write_text("Time,Power [kW]\n0,75.1\n1,75.2\n")
    lab = Lab(tmp_path / "lab", command=[sys.executable, "-X", "importtime", "-m", "blowerlab"])
    done = lab.run(*arguments, check=False, cwd=tmp_path)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "blowerlab.cli" in imported
    assert "Traceback" not in done.stderr
    assert not imported & {"django", "celery", "weasyprint"}
    assert not lab.folder.exists()


@pytest.mark.parametrize("arguments", [["doctor"], ["backup", "/dev/null"], ["worker"]])
def test_a_mistyped_folder_does_not_become_a_lab(arguments, tmp_path):
    done = Lab(tmp_path / "typo").run(*arguments, check=False)
    assert done.returncode == 1
    assert f"there is no lab in {tmp_path / 'typo'}" in done.stderr
    assert not (tmp_path / "typo").exists()


def test_a_site_address_without_a_scheme_is_explained(tmp_path):
    done = Lab(tmp_path, site_url="lab.example.com").run("migrate", check=False)
    assert done.returncode == 1
    assert done.stderr.startswith("blowerlab migrate: BLOWERLAB_SITE_URL is 'lab.example.com'")


def test_django_finds_nothing_amiss_in_a_deployment(tmp_path):
    lab = Lab(tmp_path, site_url="https://lab.example.com")
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level=DEBUG"]
    done = subprocess.run(command, cwd=ROOT, env=lab.env, capture_output=True, text=True)
    assert "no issues (1 silenced)" in done.stdout, done.stderr  # the wish for HSTS preloading


def test_each_lab_gets_a_secret_key_of_its_own_and_keeps_it(tmp_path, monkeypatch):
    def key_of(name):
        monkeypatch.setenv("BLOWERLAB_DATA", str(tmp_path / name))
        folder.prepare()
        return folder.stored_secret_key()

    monkeypatch.delenv("BLOWERLAB_SECRET_KEY")
    assert key_of("one") == key_of("one") != key_of("two")
    assert len(key_of("one")) >= 50
    assert (tmp_path / "one/secret-key").stat().st_mode & 0o077 == 0


def test_links_lead_to_the_port_served_unless_the_lab_has_an_address(monkeypatch):
    monkeypatch.setenv("BLOWERLAB_SITE_URL", "")
    with pytest.raises(CommandError, match="set BLOWERLAB_SITE_URL"):
        publish_address("0.0.0.0", 8123)
    publish_address("::1", 8123)
    assert os.environ["BLOWERLAB_SITE_URL"] == "http://[::1]:8123"
    publish_address("0.0.0.0", 9000)
    assert os.environ["BLOWERLAB_SITE_URL"] == "http://[::1]:8123"


def mail_settings():
    names = ("CONFIGURED", "HOST", "PORT", "HOST_PASSWORD", "USE_TLS")
    return [getattr(settings, f"EMAIL_{name}") for name in names]


def test_one_address_configures_email(tmp_path):
    lab = Lab(tmp_path, email_url="smtp+tls://lab:p%40ss@mail.example.com:587")
    assert lab.call(mail_settings) == [True, "mail.example.com", 587, "p@ss", True]
