"""Issuing a report, from its stored snapshot to the signed PDF, against WeasyPrint alone."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import django
from django.conf import settings

from reports.pdf.content import Snapshot
from reports.pdf.report import compose, render_report
from reports.signing.certificates import describe
from reports.signing.keys import SigningKey, generate_key
from reports.signing.sign import sign_pdf
from tests.benchmarks.harness import at_most, faster_by, side_by_side, under
from tests.reports.pdf.snapshots import FILES, example, metered_test, with_files

SETS, COLUMNS = 3000, 12
POINTS = 100
ROUNDS = 3


def issue(stored, files, key):
    """Like a worker, it keeps no reference to the snapshot while the pages are laid out."""
    read, signer = files.__getitem__, describe(key.certificate)
    pdf = render_report(Snapshot.model_validate_json(stored), read, draft=False, signer=signer)
    return sign_pdf(pdf, key)


def five_points(key):
    from weasyprint import HTML

    from reports.pdf.fetcher import OwnFilesFetcher

    snapshot = with_files(metered_test())
    report = compose(snapshot, FILES.__getitem__, draft=False, signer=describe(key.certificate))
    html, stored = report.fitted_html(), snapshot.model_dump_json()
    fetcher = OwnFilesFetcher(settings.ASSETS_DIR / "static", report.files.uploads)
    times = side_by_side(
        lambda: issue(stored, FILES, key),
        lambda: HTML(string=html, url_fetcher=fetcher).write_pdf(),
        repeat=3,
        clock=time.process_time,
    )
    return at_most("Five-point report, signed, against WeasyPrint on its HTML", *times, 1.5)


def plain_table():
    from weasyprint import HTML

    rows = "".join(
        "<tr>" + "".join(f"<td>{row + column / 100:.2f}</td>" for column in range(COLUMNS))
        for row in range(SETS)
    )
    HTML(string="<table><td>Warm-up</table>").write_pdf()
    start = time.process_time()
    HTML(string=f"<table>{rows}</table>").write_pdf()
    return time.process_time() - start


def long_report(stored, files, pem):
    """CPU seconds after a warm-up, as in a running worker, and the process's peak memory in MB."""
    key = SigningKey.from_pem(pem)
    issue(example().model_dump_json(), {}, key)
    start = time.process_time()
    issue(stored, files, key)
    seconds = time.process_time() - start
    # Unlike getrusage, this does not carry over the parent's peak.
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return seconds, int(peak[1]) * 1024 / 1e6


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), django.setup) as pool:
        return pool.submit(function, *arguments).result()


def run():
    key = generate_key("Example Test Lab")
    yield five_points(key)
    many_points = with_files(metered_test(points=POINTS)).model_dump_json()
    _, peak = in_new_process(long_report, many_points, FILES, key.to_pem())
    yield under(f"Report with {POINTS} points: peak memory", peak, 500, "MB")
    snapshots = {
        channels: with_files(metered_test(sets=SETS // 5, probes=probes)).model_dump_json()
        for probes, channels in ((1, 13), (10, 40))
    }
    # They take turns, since a shared machine's speed drifts from one minute to the next.
    tables, runs = [], {channels: [] for channels in snapshots}
    for _ in range(ROUNDS):
        tables.append(in_new_process(plain_table))
        for channels, stored in snapshots.items():
            runs[channels].append(in_new_process(long_report, stored, FILES, key.to_pem()))
    for channels, measured in runs.items():
        seconds, peaks = zip(*measured, strict=True)
        work = f"Report with {SETS:,} sets of {channels} channels"
        against = f"{work}, against a plain {SETS:,} × {COLUMNS} table"
        yield faster_by(against, median(seconds), median(tables), 5)
        yield under(f"{work}: peak memory", max(peaks), 500, "MB")
