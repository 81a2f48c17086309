"""Every kind of source feeds a real lab, while devices, lab and collector are killed."""

import json
import shutil
import sqlite3
from contextlib import ExitStack, closing

from blowerlab.equipment.models import Stand
from blowerlab.live.models import Sample
from blowerlab.live.tokens import make_token
from tests import factories
from tests.feed.rig import Device, Feed, channel, stand_file
from tests.services.lab import Web
from tests.services.processes import wait_until

VALUES = {"TCP": 123.456, "RTU": 123.456, "SCPI": 101710, "OPC UA": 20300.1, "Barometer": 98.7}


def sources(tcp, rtu, scpi, opcua, file):
    real = {"address": 0, "type": "float32", "order": "ABCD"}
    return [
        tcp.source(channel("TCP", **real)),
        rtu.source(channel("RTU", **real), timeout="2 s"),
        scpi.source(channel("SCPI"), timeout="2 s"),
        opcua.source(channel("OPC UA", node="ns=1;s=Speed")),
        file.source(stale_after="1 s"),
    ]


def stored(name):
    """A channel's values and causes of gaps, as the lab got them."""
    rows = Sample.objects.order_by("pk").values_list("readings", flat=True)
    return [outcome for readings in rows for channel, _, outcome in readings if channel == name]


def wait_for_each(kind):
    """Until the lab has a further value, or a further gap, of every source."""
    before = {name: len(stored(name)) for name in VALUES}
    for name, count in before.items():
        wait_until(
            lambda: any(isinstance(one, kind) for one in stored(name)[count:]),  # noqa: B023
            what=f"a {kind.__name__} of {name}",
        )


def ids_in(spool):
    with closing(sqlite3.connect(spool / "samples.sqlite3")) as db:
        return {json.loads(body)["id"] for (body,) in db.execute("SELECT body FROM samples")}


def test_each_spooled_sample_is_stored_once(this_lab, tmp_path):
    token = make_token(factories.make_user("technician"), Stand.objects.create(name="Stand 1"))
    spool, copy = tmp_path / "stand.spool", tmp_path / "copy"
    with ExitStack() as running:
        kinds = ("tcp", "rtu", "scpi", "opcua", "file")
        devices = [running.enter_context(Device(kind)) for kind in kinds]
        lab = running.enter_context(Web(this_lab))
        feed = running.enter_context(Feed(stand_file(tmp_path, *sources(*devices)), lab.url, token))
        wait_for_each(float)

        for device in devices:
            device.kill()
        wait_for_each(str)

        # The devices come back while the lab is away, so their first values reach only the spool.
        lab.kill()
        said = len(feed.log)
        for device in devices:
            device.start()
        for name in VALUES:
            wait_until(lambda: f"{name}.\n" in feed.log[said:], what=name)  # noqa: B023
        assert "Samples are kept on disk" in feed.log[said:]
        feed.kill()
        spooled = ids_in(spool)
        assert len(spooled - {str(key) for key in Sample.objects.values_list("key", flat=True)}) > 5
        shutil.copytree(spool, copy)

        feed.start()
        lab.start()
        wait_until(lambda: Sample.objects.filter(key__in=spooled).count() >= len(spooled))
        wait_for_each(float)

        # As if it had been killed between the lab's commit and its own: all are sent again.
        feed.kill()
        with closing(sqlite3.connect(spool / "samples.sqlite3")) as db, db:
            spooled |= {
                json.loads(body)["id"] for (body,) in db.execute("SELECT body FROM samples")
            }
            db.execute("ATTACH ? AS earlier", [str(copy / "samples.sqlite3")])
            db.execute("INSERT INTO samples (token, body) SELECT token, body FROM earlier.samples")
        feed.start()
        for _ in range(2):  # the second round was read after all that was spooled
            wait_for_each(float)
        feed.stop()
        assert "Traceback" not in feed.log

    keys = [str(key) for key in Sample.objects.values_list("key", flat=True)]
    assert sorted(key for key in keys if key in spooled) == sorted(spooled)
    for name, value in VALUES.items():
        assert {one for one in stored(name) if not isinstance(one, str)} == {value}
    rows = [row for row in stored("Row") if not isinstance(row, str)]
    assert rows == sorted(set(rows))  # nor was a logger's row read twice
