"""A made-up wastewater contract: eight points at three site conditions, with no speed."""

from importlib.resources import files

SCHEDULE_FILE = files("reports.demo") / "data" / "made-up-schedule.csv"
SUMMER_PEAK = {
    "inlet_pressure": "14.10 psia",
    "inlet_temperature": "95 degF",
    "relative_humidity": "70 %",
    "flow": "3000 scfm",
    "outlet_pressure": "8.5 psig",
    "power": "110.1 kW",
}
