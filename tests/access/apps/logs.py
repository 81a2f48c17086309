from blowerlab.logs.files import add_log_file
from tests.access.entries import (
    STAFF,
    page,
)
from tests.access.world import record
from tests.logs.samples import upload

TABLE = [
    *page(STAFF, "logs:import", "draft point"),
    *page(STAFF, "logs:download", "draft log"),
]


@record
def log(world):
    return add_log_file(world.callers["technician"], world["draft"], upload("plain.csv"))
