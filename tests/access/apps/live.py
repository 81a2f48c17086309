from tests.access.entries import NOBODY, STAFF, api, page

TABLE = [
    *page(STAFF, "live:token", "stand"),
    *api(NOBODY, NOBODY, "samples"),  # only a stand's token: see tests/live/test_samples.py
]
