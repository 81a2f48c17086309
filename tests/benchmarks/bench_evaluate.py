"""Evaluating worked example 1 from its file, against ccp-performance converting the same point.

ccp is installed into a throwaway environment. CCP_PYTHON names an interpreter that has it already.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from calculations.testfile import evaluate, load
from tests.benchmarks.harness import faster_by, side_by_side

HERE = Path(__file__).parent
BATCH = 200


def run():
    data = (HERE.parent / "cases" / "bl300-example-1-dynamic.json").read_bytes()

    def ours():
        for _ in range(BATCH):
            result = evaluate(load(data)).result("us")
        assert result["verdict"] == "pass"

    with tempfile.TemporaryDirectory() as folder:
        command = [os.environ.get("CCP_PYTHON") or install_ccp(folder), HERE / "ccp_point.py"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, cwd=folder, text=True, bufsize=1, **pipes) as ccp:
            batch, baseline = side_by_side(ours, lambda: convert_one(ccp), repeat=15)
    work = "Evaluate a point from its test file, against ccp-performance (real gas)"
    yield faster_by(work, batch / BATCH, baseline, 100)


def install_ccp(folder):
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    python = Path(folder) / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "-qq", "ccp-performance==0.4.1"], check=True)
    return python


def convert_one(ccp):
    ccp.stdin.write("\n")
    answer = next(line for line in ccp.stdout if line.startswith("outlet_pressure"))
    assert abs(float(answer.split()[1]) - 22.55) < 0.05  # both programs solve the same problem
