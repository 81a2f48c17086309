"""What the pages of customers, packages and instruments show of tests. Their apps know of none."""

from collections.abc import Sequence

from django import template
from django.db.models import F

from blowerlab.accounts.models import Customer
from blowerlab.bench.amendments import measured_points
from blowerlab.bench.models import Test
from blowerlab.bench.search import relying_on
from blowerlab.core.paging import page_of
from blowerlab.equipment.models import Instrument, Package
from blowerlab.equipment.packages import unstated_items
from calculations.methods import names_of

RECENT = 500  # the packages whose models are offered for copying
RECENT_TESTS = 10  # on a customer's page

register = template.Library()


@register.inclusion_tag("bench/package_next_step.html", name="package_next_step")
@register.inclusion_tag("bench/package_tests.html")
def package_tests(package: Package) -> dict[str, object]:
    tests = list(package.tests.all())
    acceptance_tests = [test for test in tests if not test.is_study]
    return {
        "package": package,
        "tests": tests,
        "tested": bool(acceptance_tests),
        "open_test": next((test for test in acceptance_tests if test.is_editable), None),
        "unstated": bool(unstated_items(package)),
    }


@register.simple_tag
def with_latest_test(packages: Sequence[Package]) -> list[tuple[Package, Test | None]]:
    oldest_first = Test.objects.filter(package__in=packages).defer("inputs").order_by("created_at")
    latest = {test.package_id: test for test in oldest_first}
    return [(package, latest.get(package.pk)) for package in packages]


@register.simple_tag
def packages_to_copy() -> list[Package]:
    """One package of each recent model: the latest that has a test, or else the latest.

    A test is preferred because its guarantee points can be copied too.
    """
    recent = list(Package.objects.only("maker", "model", "serial_number")[:RECENT])
    tests = Test.objects.filter(package__in=recent, method__in=names_of("test"))
    tested = set(tests.order_by().values_list("package", flat=True))
    chosen: dict[tuple[str, str], Package] = {}
    for one in sorted(recent, key=lambda one: one.pk not in tested):
        chosen.setdefault((one.maker.casefold(), one.model.casefold()), one)
    return [chosen[model] for model in sorted(chosen)]


@register.inclusion_tag("bench/instrument_tests.html", takes_context=True)
def instrument_tests(context: template.RequestContext, instrument: Instrument) -> dict[str, object]:
    """The tests that relied on it, each with any fault of its calibration on that day."""
    tests = (
        relying_on(instrument)
        .select_related("package", "customer")
        .order_by(F("tested_on").desc(nulls_first=True), "-created_at")
    )
    page = page_of(context.request, tests)
    rows = [(test, test.tested_on and instrument.lapse_on(test.tested_on)) for test in page.rows]
    return {"page": page, "tests": rows}


@register.simple_tag
def has_open_readings(package: Package | None) -> bool:
    """Whether a change to the package's terms would have to be explained."""
    return bool(package) and measured_points(test__package=package).exists()


@register.simple_tag
def recent_tests(customer: Customer) -> list[Test]:
    return list(customer.tests.select_related("package")[:RECENT_TESTS])
