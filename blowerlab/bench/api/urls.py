from blowerlab.api.views import routes
from blowerlab.bench.api.points import Points, Readings
from blowerlab.bench.api.tests import Tests

urlpatterns = routes(
    {
        "tests": Tests,
        "tests/<uuid:test_id>/points": Points,
        "tests/<uuid:test_id>/points/<uuid:point_id>/readings": Readings,
    }
)
