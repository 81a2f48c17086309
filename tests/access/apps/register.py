from tests.access.entries import STAFF, page

TABLE = [*page(STAFF, "register:import template")]
