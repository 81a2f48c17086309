from functools import partial

import pytest

from tests.reports.datasheets import samples


@pytest.fixture
def issue(technician, reviewer, customer):
    """Issues a report of the given points."""
    return partial(samples.issue, technician, reviewer, customer)
