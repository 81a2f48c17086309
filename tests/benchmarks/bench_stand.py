"""The work at the stand with 3,000 sets against 3, on an orifice stand with its instruments.

Every request finds a set that has just changed, as it does at the stand.
"""

import itertools
from datetime import timedelta

from django.test import Client
from django.urls import reverse

from blowerlab.accounts.tokens import create_token
from blowerlab.bench.documents import set_entry
from blowerlab.bench.readings import add_reading_sets
from reports.demo import equipment, five_points
from tests import factories
from tests.benchmarks.harness import at_most, database, side_by_side

FEW, MANY = 3, 3000


class Visit:
    """A technician and an ERP client at one point of a test."""

    def __init__(self, technician, customer, stand, token, sets):
        self.technician, self.client = technician, Client()
        self.client.force_login(technician, "django.contrib.auth.backends.ModelBackend")
        self.token = token
        self.point = one_point(technician, customer, stand)
        self.ids = [self.point.test_id, self.point.pk]
        self.first, self.numbers = self.point.sets.get(), itertools.count(1)
        added = add_reading_sets(technician, self.point, [self.new_set() for _ in range(sets - 1)])
        self.last = added[-1]

    def new_set(self):
        """No two are alike, so that none is served by another's place in a cache."""
        number = next(self.numbers)
        time = self.first.time + timedelta(seconds=5 * number)
        entry = set_entry(self.first, time.tzinfo)
        return {**entry, "time": time.isoformat(), "power": self.power(number)}

    def power(self, number):
        return f"{58 + number / 100_000:.5f} kW"

    def change_a_set(self):
        self.last.values["power"] = [self.power(next(self.numbers))]
        self.last.save()

    def save_cell(self):
        was, new = self.last.values["power"][0], self.power(next(self.numbers))
        row = {"run": "main", "day": "2026-03-13", "cells": {"power.0": {"text": new, "was": was}}}
        address = reverse("bench:save-row", args=[*self.ids, self.last.pk])
        answer = self.client.post(address, row, content_type="application/json").json()
        assert answer["cells"]["power.0"]["stored"] == new
        self.last.values["power"] = [new]

    def post_set(self):
        answer = Client().post(
            "/api/v1/tests/{}/points/{}/readings/".format(*self.ids),
            {"sets": [self.new_set()]},
            content_type="application/json",
            headers={"Authorization": f"Bearer {self.token}"},
        )
        assert answer.json()["verdict"] == "pass"

    def take_back_posted_sets(self):
        self.point.sets.filter(position__gt=self.last.position).delete()

    def page(self):
        assert b"Aim at" in self.client.get(reverse("bench:point", args=self.ids)).content

    def guidance(self):
        assert b"Aim at" in self.client.get(reverse("bench:guidance", args=self.ids)).content


def one_point(technician, customer, stand):
    """The demo's five-point test, cut down to the first set of its first point."""
    test = five_points.run_test(technician, customer, stand)
    point, *others = test.points.all()
    point.sets.filter(position__gt=1).delete()
    for other in others:
        other.sets.all().delete()
        other.delete()
    return point


def run():
    with database():
        factories.make_lab()
        technician = factories.make_user("technician")
        stand = equipment.set_up_stand(technician)
        _, token = create_token(factories.make_user("administrator"), name="ERP", can_write=True)
        visits = [
            Visit(technician, factories.make_customer(name=f"Example {sets}"), stand, token, sets)
            for sets in (MANY, FEW)
        ]

        def prepare():
            for visit in visits:
                visit.take_back_posted_sets()
                visit.change_a_set()

        for work, name, times in (
            ("saving a cell", "save_cell", 2),
            ("posting a set", "post_set", 2),
            ("the point's page", "page", 5),
            ("its guidance", "guidance", 5),
        ):
            requests = [getattr(visit, name) for visit in visits]
            seconds = side_by_side(*requests, repeat=25, before=prepare)
            yield at_most(f"{work}, {MANY:,} sets against {FEW}", *seconds, times)
