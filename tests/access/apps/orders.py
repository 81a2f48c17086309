from tests.access.entries import STAFF, page

TABLE = [*page(STAFF, "orders:schedule", "draft")]
