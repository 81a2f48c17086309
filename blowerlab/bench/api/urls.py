from blowerlab.api.views import routes
from blowerlab.bench.api.points import Points, Readings

urlpatterns = routes(
    {
        "tests/<uuid:test_id>/points": Points,
        "tests/<uuid:test_id>/points/<uuid:point_id>/readings": Readings,
    }
)
