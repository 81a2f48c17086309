"""The earlier home of `calculations.guidance`."""

from calculations.moved import moved

__getattr__ = moved(
    __name__,
    {
        "calculations.guidance": "check_guarantee check_reading guide missing_quantities",
        "calculations.bl300.presets": "PRESETS spread_flows",
    },
)
