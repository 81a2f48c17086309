"""Who may use each route. A new route needs a line in its app's file under `apps/`.

Every file there is read. It has a `TABLE`, and makes the records that its addresses hold:

    TABLE = [*page(STAFF, "logs:download", "draft log")]

    @record
    def log(world):
        return add_log_file(world.callers["technician"], world["draft"], upload("plain.csv"))
"""

from tests.access.world import apps

TABLE = [entry for app in apps() for entry in app.TABLE]
