from blowerlab.api.views import routes
from blowerlab.equipment.api.instruments import Calibrations, Instruments, Stands
from blowerlab.equipment.api.packages import Packages

urlpatterns = routes(
    {
        "packages": Packages,
        "instruments": Instruments,
        "instruments/<uuid:instrument_id>/calibrations": Calibrations,
        "stands": Stands,
    }
)
