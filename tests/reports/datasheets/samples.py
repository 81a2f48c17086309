"""Made-up lobe blowers, tested in the guarantee's own air, so that corrected values are as read."""

from reports.datasheets import sheets
from tests import factories
from tests.reports.issuing import issue_test

AIR = {"inlet_pressure": "1 bar(a)", "inlet_temperature": "20 degC", "relative_humidity": "0 %"}
FIVE_POINTS = [(20, 28), (30, 39), (40, 50), (50, 64), (60, 81)]  # m³/min, kW


def point(flow, power, *, outlet="1.6 bar(a)", read=None, agreed=None):
    """`read` replaces readings, and `agreed` names a check whose violation is agreed."""
    values = {"flow": f"{flow} m3/min", "power": f"{power} kW", "speed": f"{flow * 60} rpm"}
    guarantee = {**AIR, **values, "outlet_pressure": outlet}
    terms = {
        "check": agreed,
        "reason": "Example Water Works could not wait.",
        "agreed_by": "Demo Buyer of Example Water Works",
        "agreed_on": "2026-03-12",
    }
    return {
        "name": f"Example Water Works basin, {flow}",
        "guarantee": guarantee,
        "readings": [{**guarantee, **(read or {})}],
        "agreed_deviations": [terms] if agreed else [],
    }


def five_points(**options):
    return [point(flow, power, **options) for flow, power in FIVE_POINTS]


def issue(technician, reviewer, customer, points, *, variable=False, identity=None, **fields):
    document = {
        "format": "blowerlab/1",
        "method": "bl300",
        "package": {"kind": "positive_displacement", "volume_ratio": 1, "variable_flow": variable},
        "points": points,
        **fields,
    }
    names = {"title": "For Example Water Works", "order_number": "EWW-77", **(identity or {})}
    test = factories.make_test(technician, customer, document, **names)
    return issue_test(test, reviewer, render=False)


def make_sheet(user, reports, **layout):
    """What a request and then a worker do."""
    sheet = sheets.request_data_sheet(user, reports, **layout)
    sheets.make_data_sheet(sheet.pk)
    sheet.refresh_from_db()
    return sheet
