#!/usr/bin/env python
"""Django's management commands, for developers. A lab uses the `blowerlab` command."""

import os

from django.core.management import execute_from_command_line

from blowerlab.operations import folder

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blowerlab.settings")
    folder.prepare()
    execute_from_command_line()
