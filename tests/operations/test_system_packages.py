"""The installer of system packages, on a PATH where stand-ins play the package manager."""

import shutil
import subprocess
import sys

import pytest

from tests.services.lab import ROOT


@pytest.fixture
def install_with(tmp_path):
    def install(**stand_ins):
        for name in ("env", "grep"):
            (tmp_path / name).symlink_to(shutil.which(name))
        for name, script in stand_ins.items():
            path = tmp_path / name.replace("_", "-")
            path.write_text(f"#!/bin/sh\n{script}\n")
            path.chmod(0o755)
        command = [ROOT / ".ci/system-packages", "run", sys.executable]
        return subprocess.run(command, env={"PATH": tmp_path}, capture_output=True, text=True)

    return install


def test_on_debian_only_what_is_missing_is_installed_through_sudo(install_with):
    done = install_with(
        id="echo 1000",
        sudo='printf "sudo "; exec "$@"',
        dpkg_query='[ "$4" = fonts-noto-cjk ] || echo install ok installed',
        apt_get='echo "apt-get $*"',
    )
    assert done.stdout.splitlines()[1:] == [
        "sudo apt-get update -qq",
        "sudo apt-get install -y -qq --no-install-recommends fonts-noto-cjk",
    ]


def test_a_complete_debian_needs_no_sudo(install_with):
    done = install_with(dpkg_query="echo install ok installed", apt_get="exit 1")
    assert (done.returncode, done.stdout) == (0, "")


def test_elsewhere_it_says_what_to_install(install_with):
    done = install_with(pango_view="", fc_list="echo Noto Sans; echo Noto Sans Mono")
    assert done.returncode == 1
    [wanted] = done.stderr.splitlines()[1:]
    assert wanted.startswith("  - Noto Sans CJK (Fedora: ")
