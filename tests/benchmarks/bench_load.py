"""20 technicians and 5 ERP clients for a minute, while reports render: no error, no lost reading.

The technicians work two to a point, so that they also contend for the same rows.
"""

import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from django.conf import settings
from django.test import Client

from blowerlab.accounts.models import Customer
from blowerlab.accounts.tokens import create_token
from blowerlab.bench.models import ReadingSet
from reports.models import Report
from tests import factories
from tests.benchmarks.harness import Row, duration
from tests.benchmarks.traffic import Erp, Technician
from tests.services import inside
from tests.services.lab import Embedded, Lab, Web, Worker
from tests.services.processes import PostgreSQL, Redis

TECHNICIANS, ERPS, SECONDS = 20, 5, 60
REPORTS = 30  # more than a worker signs in that time


def run():
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(folder)
        yield under_load("SQLite", lab, Embedded(lab))
    with tempfile.TemporaryDirectory() as folder, PostgreSQL(durable=True) as db, Redis() as redis:
        lab = Lab(folder, database_url=db.create_database(), broker_url=redis.url)
        yield under_load("PostgreSQL", lab, Worker(lab), Web(lab))


def under_load(name, lab, *services):
    lab.run("migrate")
    technicians, erps = lab.call(set_up)
    url = services[-1].url
    visitors = [Technician(url, *one) for one in technicians] + [Erp(url, *one) for one in erps]
    with ExitStack() as running:
        for service in services:
            running.enter_context(service)
        with ThreadPoolExecutor(len(visitors)) as pool:
            list(pool.map(lambda seed: visitors[seed].run(SECONDS, seed), range(len(visitors))))
        stored, signed, retried = lab.call(outcome)
        log = "".join(service.log for service in services)
    errors = [line for line in log.splitlines() if " ERROR " in line]
    errors += [error for visitor in visitors for error in visitor.errors] + retried
    if errors:
        print(log[:6000], *errors[:10], sep="\n", file=sys.stderr)
    saved = [
        stored.get(set_id, {}).get(quantity) == probes
        for visitor in visitors
        for set_id, values in visitor.saved.items()
        for quantity, probes in values.items()
    ]
    times = [seconds for visitor in visitors for seconds in visitor.times]
    lost = saved.count(False)
    return Row(
        f"{TECHNICIANS} technicians and {ERPS} ERP clients, {name}",
        f"{len(errors)} errors in {len(times):,} requests; {lost} of {len(saved):,} readings lost",
        f"{signed} reports signed meanwhile",
        f"median {duration(statistics.median(times))}, slowest {duration(max(times))}",
        "no error, none lost",
        not errors and not lost and signed > 0 and bool(saved),
    )


def set_up():
    """The headers and the point of each technician, and of each ERP client."""
    inside.approve(*inside.submitted_tests(REPORTS))
    administrator, customer = factories.make_user("administrator"), Customer.objects.get()

    def new_point():
        test = factories.make_test(administrator, customer)
        return f"/tests/{test.pk}/points/{test.points.get().pk}/"

    def erp():
        _, secret = create_token(administrator, name="Example ERP", can_write=True)
        return {"Authorization": f"Bearer {secret}"}, new_point()

    points = [new_point() for _ in range(TECHNICIANS // 2)]
    return [(signed_in(), point) for point in points * 2], [erp() for _ in range(ERPS)]


def signed_in():
    client, csrf = Client(), "x" * 32
    client.force_login(factories.make_user("technician"), settings.AUTHENTICATION_BACKENDS[-1])
    session = client.cookies["sessionid"].value
    return {"Cookie": f"sessionid={session}; csrftoken={csrf}", "X-CSRFToken": csrf}


def outcome():
    stored = {str(pk): values for pk, values in ReadingSet.objects.values_list("pk", "values")}
    retried = [f"{report} was tried again" for report in Report.objects.filter(attempts__gt=1)]
    return stored, Report.objects.filter(state="current").count(), retried
