"""Technicians and ERP clients for the load benchmark, each keeping what the server promised."""

import json
import random
import time
import urllib.error
import urllib.request
import uuid
from datetime import UTC, datetime, timedelta

from tests.services.processes import DIRECT

START = datetime(2026, 3, 13, 15, 0, tzinfo=UTC)
READING = {
    "inlet_pressure": "14.2 psia",
    "inlet_temperature": "80 degF",
    "relative_humidity": "40 %",
    "mass_flow": "3.56 lb/s",
    "outlet_pressure": "21.7 psia",
    "power": "97.7 kW",
    "speed": "20300 rpm",
}


class Visitor:
    """Does a step a second, far faster than anyone types, and never retries."""

    def __init__(self, url, headers, point):
        self.url, self.point = url, point
        self.headers = {"Content-Type": "application/json", **headers}
        self.times, self.errors = [], []
        self.saved = {}  # the id of each set: the values that the server said it had stored

    def run(self, seconds, seed):
        time.sleep(random.Random(seed).random())
        end = time.monotonic() + seconds
        steps = self.steps()
        while (start := time.monotonic()) < end:
            next(steps)
            time.sleep(max(0, start + 1 - time.monotonic()))

    def ask(self, path, body=None):
        """The answer's bytes, or None after noting an error."""
        data = body and json.dumps(body).encode()
        request = urllib.request.Request(self.url + path, data, self.headers)
        start = time.perf_counter()
        try:
            with DIRECT.open(request, timeout=30) as response:  # the page's own patience
                if response.url != request.full_url:
                    raise urllib.error.URLError(f"redirected to {response.url}")
                return response.read()
        except OSError as error:
            self.errors.append(f"{path}: {error}")
            return None
        finally:
            self.times.append(time.perf_counter() - start)


class Technician(Visitor):
    """Types set after set into the grid, cell by cell, as the page would send them."""

    def steps(self):
        while True:
            self.ask(self.point)
            set_id = str(uuid.uuid4())
            for quantity, text in READING.items():
                row = {
                    "run": "main",
                    "day": "2026-03-13",
                    "cells": {f"{quantity}.0": {"text": text}},
                }
                if answer := self.ask(f"{self.point}sets/{set_id}/", row):
                    outcome = json.loads(answer)
                    if refused := outcome["unreadable"] or outcome["conflicts"]:
                        self.errors.append(f"refused {refused}")
                    self.saved.setdefault(set_id, {})[quantity] = [text]
                self.ask(f"{self.point}guidance/")
                yield


class Erp(Visitor):
    """Follows the feed, fetches results and PDFs, and posts reading sets in bulk."""

    def steps(self):
        while True:
            self.post_sets(3)
            yield
            for name in ("changes", "tests", "results"):
                self.ask(f"/api/v1/{name}/?limit=20")
                yield
            listed = json.loads(self.ask("/api/v1/reports/?limit=1") or '{"results": []}')
            for report in listed["results"]:
                self.ask(f"/api/v1/reports/{report['id']}/pdf/")
            yield

    def post_sets(self, count):
        times = [START + timedelta(minutes=len(self.saved) + index) for index in range(count)]
        sets = [{**READING, "time": moment.isoformat()} for moment in times]
        if answer := self.ask(f"/api/v1{self.point}readings/", {"sets": sets}):
            ids = json.loads(answer)["ids"]
            if len(ids) != count:
                self.errors.append(f"{len(ids)} of {count} sets were added")
            values = {quantity: [text] for quantity, text in READING.items()}
            self.saved |= dict.fromkeys(ids, values)
