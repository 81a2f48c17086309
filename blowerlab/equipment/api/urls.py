from blowerlab.api.views import routes
from blowerlab.equipment.api.instruments import Calibrations, Instruments, Stands

urlpatterns = routes(
    {
        "instruments": Instruments,
        "instruments/<uuid:instrument_id>/calibrations": Calibrations,
        "stands": Stands,
    }
)
