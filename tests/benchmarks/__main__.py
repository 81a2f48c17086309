"""Run every benchmark, or those named, and fail if one misses its target.

python -m tests.benchmarks [NAME ...]
"""

import json
import os
import subprocess
import sys
import tempfile
import warnings
from dataclasses import astuple
from importlib import import_module
from pathlib import Path

import django

from tests.benchmarks.harness import Row

MET = {True: "yes", False: "NO"}
HEADINGS = ("Work", "Measured", "Baseline", "Ratio", "Target", "Met")


def main(names):
    files = sorted(Path(__file__).parent.glob("bench_*.py"))
    known = [path.stem.removeprefix("bench_") for path in files]
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"No benchmark named {unknown[0]}. There are: {', '.join(known)}.")
    rows = [row for name in names or known for row in in_new_process(name)]
    print(table(rows))
    return 0 if all(row.met for row in rows) else 1


def in_new_process(name):
    """One benchmark's imports, caches and memory must not colour the next."""
    print(f"Measuring {name} ...", file=sys.stderr, flush=True)
    with tempfile.NamedTemporaryFile("r") as results:
        command = [sys.executable, "-m", "tests.benchmarks", "--one", name, results.name]
        status = subprocess.run(command).returncode
        rows = [Row(*json.loads(line)) for line in results]
    if status or not rows:
        rows.append(Row(name, "did not finish", "", "", "", False))
    return rows


def measure(name, results):
    warnings.filterwarnings("ignore", "DSA is deprecated")
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    django.conf.settings.ALLOWED_HOSTS.append("testserver")
    with Path(results).open("w", buffering=1) as file:
        for row in import_module(f"tests.benchmarks.bench_{name}").run():
            print(json.dumps([*map(str, astuple(row)[:-1]), bool(row.met)]), file=file)


def table(rows):
    lines = [HEADINGS, *((*astuple(row)[:-1], MET[row.met]) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        measure(*sys.argv[2:])
    else:
        sys.exit(main(sys.argv[1:]))
