"""Made-up snapshots, from a bare worked example to one that crowds every page."""

import hashlib
import random
from datetime import UTC, date, datetime, timedelta
from io import BytesIO

from PIL import Image, ImageDraw

from calculations.bl300.checklist import ITEMS
from reports.pdf.content import Certificate, Lab, Snapshot, StoredFile, calculate
from tests.factories import case

FILES = {}
read_file = FILES.__getitem__

IDENTITY = {
    "customer": {"name": "Example Water Works", "address": "2 Example Lane\nExampleton"},
    "maker": "Example Blowers",
    "model": "EX 100",
    "serial_number": "SN-0001",
    "manufactured_on": "2026-02-02",
    "order_number": "PO-4711",
    "place": "Test hall 2",
    "tested_on": "2026-03-13",
    "witness": "Demo Witness",
}
STAND = {
    "name": "Stand A",
    "outlet": {
        "diameter": "12 in",
        "length": "10 ft",
        "temperature_tap": "12 in",
        "pressure_tap": "30 in",
    },
    "valves": [
        {"name": "Blow-off", "place": "outlet", "distance": "8 ft"},
        {"name": "Throttle", "place": "after_meter"},
    ],
    "compliance": "The meter run is built to ISO 5167-2 (made-up statement).",
}
METER = {
    "type": "orifice",
    "pipe_diameter": "300 mm",
    "bore": "180 mm",
    "taps": "flange",
    "upstream_length": "12 m",
    "downstream_length": "2.5 m",
}
INSTRUMENTS = [
    ("B-1", "Barometer", ["barometric_pressure"], "0.05 %"),
    ("P-1", "Pressure scanner", ["outlet_pressure", "meter_pressure"], "0.1 %"),
    ("T-1", "Pt100 set", ["inlet_temperature", "outlet_temperature", "meter_temperature"], "0.2 K"),
    ("H-1", "Hygrometer", ["relative_humidity"], "2 %"),
    ("D-1", "Differential transmitter", ["meter_differential"], "0.2 %"),
    ("W-1", "Power analyser", ["power", "voltage"], "0.2 %"),
    ("N-1", "Tachometer", ["speed"], "0.05 %"),
]


def stored(name, data):
    digest = hashlib.sha256(data).hexdigest()
    FILES[f"{digest}/{name}"] = data
    return StoredFile(name=f"{digest}/{name}", sha256=digest, original_name=name)


def drawn(text, kind, size, sheets=1):
    image, encoded = Image.new("RGB", size, "white"), BytesIO()
    ImageDraw.Draw(image).text((20, 20), text, "#14588f", font_size=size[0] // 14)
    more = {"save_all": True, "append_images": [image] * (sheets - 1)} if sheets > 1 else {}
    image.save(encoded, kind, **more)
    return encoded.getvalue()


def snapshot(test_file, **fields):
    details = {
        "software_version": "1.0.0",
        "lab": Lab(name="Example Test Lab", address="1 Example Road", time_zone="America/Chicago"),
        "units": "us",
        "paper": "Letter",
        "number": "BL-2026-0001",
        "issued_on": date(2026, 3, 16),
        "approver": "Demo Reviewer",
        "technicians": ["Demo Technician"],
        "verification_url": "https://lab.example/check/Vq3xJ8mW0aLk5TzR7pYb2A/",
    }
    calculation = calculate({"identity": IDENTITY} | test_file)
    return Snapshot(calculation=calculation, **details | fields)


def example(name="bl300-example-1-dynamic", **fields):
    return snapshot(case(name), **fields)


def reading_set(share, time, probes, noise):
    """The first worked example's readings, at a share of its flow."""

    def read(value, unit, decimals, count=1):
        values = [value * noise.uniform(0.9996, 1.0004) for _ in range(count)]
        return [f"{each:.{decimals}f} {unit}" for each in values]

    return {
        "time": time.isoformat(),
        "barometric_pressure": read(14.2, "psia", 3),
        "inlet_temperature": read(80, "degF", 2, probes),
        "relative_humidity": read(40, "%", 1),
        "outlet_pressure": read(7.51, "psig", 3, probes),
        "outlet_temperature": read(165, "degF", 2, probes),
        "meter_pressure": read(21.48, "psia", 3),
        "meter_temperature": read(161, "degF", 2),
        "meter_differential": read(3190 * share**2, "Pa", 1),
        "power": read(97.7 * (0.2 + 0.8 * share), "kW", 2),
        "speed": read(20300, "rpm", 0),
        "voltage": read(461, "V", 1, 3),
    }


def metered_test(points=5, sets=11, probes=2):
    """Each set has 10 + 3 × `probes` channels."""
    test_file, noise = case("meter-orifice"), random.Random(300)
    guarantee, start = test_file["points"][0]["guarantee"], datetime(2026, 3, 13, 15, tzinfo=UTC)
    test_file["package"] |= {"rated_voltage": "460 V", "variable_flow": points > 1}
    test_file["points"] = []
    for index in range(points):
        share = 1 - 0.5 * index / max(points - 1, 1)
        times = (start + timedelta(minutes=index * (sets + 9) + each) for each in range(sets))
        duty = {"flow": f"{3000 * share:.0f} cfm", "power": f"{101.8 * (0.2 + 0.8 * share):.1f} kW"}
        test_file["points"].append(
            {
                "name": f"{share:.0%} flow",
                "guarantee": guarantee | duty,
                "readings": [reading_set(share, time, probes, noise) for time in times],
            }
        )
    checklist = [{"item": item.id, "status": "included"} for item in ITEMS]
    instruments = [instrument(*details) for details in INSTRUMENTS]
    rig = {"stand": STAND, "meter": METER, "instruments": instruments}
    return test_file | rig | {"checklist": checklist}


SITES = {
    "Summer": ("14.20 psia", "100 degF", "68.05 %"),
    "Mean": ("14.3 psia", "68 degF", "50 %"),
    "Winter": ("14.4 psia", "55 degF", "30 %"),
}
# Site, scfm, psig, kW and weight, near what `metered_test` gives at each site.
SCHEDULE = [
    ("Summer", 2690, "7.39", "100.0", 5),
    ("Mean", 2670, "7.46", "92.0", 15),
    ("Winter", 2530, "7.52", "86.0", 10),
    ("Summer", 2120, "7.40", "83.0", 20),
    ("Mean", 2060, "7.48", "75.0", 20),
    ("Winter", 1900, "7.54", "69.0", 12.5),
    ("Summer", 1540, "7.42", "65.5", 12.5),
    ("Mean", 1450, "7.49", "58.5", 5),
]
SOUND = {
    "name": "Sound",
    "method": "At 1 m from the enclosure (made-up method).",
    "tested_on": "2026-03-13",
    "instruments": [{"id": "S-1", "name": "Sound level meter"}],
    "values": [
        {"name": "Front", "unit": "dB(A)", "upper": "80", "value": "81.50"},
        {"name": "Rear", "unit": "dB(A)", "upper": "80", "value": "78.0"},
    ],
}


def contract_test():
    """Eight weighted points at three sites, in scfm and psig, with no speed."""
    test_file = metered_test(points=8, sets=11) | {"basis": "site"}
    for point, (site, flow, gauge, power, weight) in zip(
        test_file["points"], SCHEDULE, strict=True
    ):
        air = ("barometric_pressure", "inlet_temperature", "relative_humidity")
        duty = {"flow": f"{flow} scfm", "outlet_pressure": f"{gauge} psig", "power": f"{power} kW"}
        supply = {"voltage": "460 V", "geometry": "Vanes open"}
        point["guarantee"] = dict(zip(air, SITES[site], strict=True)) | duty | supply
        point |= {"name": f"{site} {flow}", "weight": f"{weight} %", "geometry": "Vanes at 0°"}
    last = test_file["points"][-1]
    last["meter"] = METER | {"bore": "180.1 mm"}
    last["instruments"] = [instrument("D-2", "Small cell", ["meter_differential"], "0.1 %")]
    change = {"what": "Power", "old": "58 kW", "new": "58.5 kW", "reason": "Change order 2"}
    last["guarantee_changes"] = [change | {"changed_by": "Demo Technician"}]
    loss = {"status": "accounted", "value": "0.05 psi", "at_flow": "2750 scfm"}
    for item in test_file["checklist"]:
        item |= loss if item["item"] == "check_valve" else {}
    received = {"received_on": "2026-03-10", "condition": "New.", "standard_edition": "2016"}
    return test_file | {
        "identity": IDENTITY | received,
        "tolerances": {"weighted_power": {"upper": "2 %"}},
        "further_tests": [SOUND],
    }


def contract():
    signed = {"name": "Demo Witness", "company": "Example Water Works", "comment": "All seen."}
    chart = stored("octave bands.csv", b"Hz,dB\n63,70\n")
    test_file = contract_test()
    attached = [{"name": chart.original_name, "sha256": chart.sha256}]
    return with_files(
        test_file | {"further_tests": [SOUND | {"attachments": attached}]},
        sign_offs=[signed | {"signed_at": datetime(2026, 3, 13, 20, 5, tzinfo=UTC)}],
        further_files=[{"test": "Sound", "file": chart}],
    )


def instrument(tag, name, measures, accuracy):
    calibration = {
        "calibrated_on": "2026-01-10",
        "due_on": "2027-01-10",
        "certificate_number": f"C-{tag}",
        "laboratory": "Example Calibration",
    }
    details = {"id": tag, "name": name, "measures": measures, "accuracy": accuracy}
    return details | {"serial_number": f"S{tag}", "calibrations": [calibration]}


def with_files(test_file, **fields):
    """A snapshot with a logo, a logger file, and two certificates of three sheets in all."""
    pdf = stored("b.pdf", drawn("Made-up certificate", "PDF", (595, 842), sheets=2))
    scan = stored("p.png", drawn("Made-up scan", "PNG", (900, 600)))
    logo = stored("logo.png", drawn("EXAMPLE LOGO", "PNG", (700, 100)))
    lab = Lab(name="Example Test Lab", address="1 Example Road", time_zone="America/Chicago")
    files = {
        "lab": lab.model_copy(update={"logo": logo}),
        "logs": [stored("Prüflauf 1.csv", b"time,power\n10:00,97.7\n")],
        "certificates": [
            Certificate(instrument="B-1", number="C-B-1", file=pdf),
            Certificate(instrument="P-1", number="C-P-1", file=scan),
            Certificate(instrument="T-1", number="C-P-1", file=scan),
        ],
    }
    return snapshot(test_file, **files | fields)


def crowded(**fields):
    """Twelve points, forty channels, a revision, agreed deviations, and long names."""
    test_file = metered_test(points=12, sets=3, probes=10)
    agreed = {
        "check": "fluctuation_power",
        "reason": "The mains were unsteady all day, and the customer accepts the mean power.",
        "agreed_by": "Demo Witness",
        "agreed_on": "2026-03-13",
    }
    for point in test_file["points"][:3]:
        point["name"] = f"Режим {point['name']} with a name that goes on " + "and on " * 8
        point["readings"][0]["power"] = f"{float(point['readings'][1]['power'][0][:-3]) + 2:.2f} kW"
        point["agreed_deviations"] = [agreed]
    test_file["identity"] = IDENTITY | {
        "customer": {
            "name": "Пример Водоканал, 示例水务有限公司, Société d'Épuration 예시 " * 3,
            "address": "例示市 一丁目\nул. Примерная, 2\nExampleton",
        },
        "model": "EX" + "W" * 120,
        "notes": "A made-up note. " * 100,
    }
    lab = Lab(name="Prüflabor Beispiel für Gebläse und Verdichter " * 4, address="Weg 1\n" * 9)
    replaces = {
        "number": "BL-2026-0001",
        "revision": 1,
        "issued_on": "2026-03-14",
        "changes": "The serial number was mistyped. No result changed.",
    }
    details = {"lab": lab, "revision": 2, "replaces": replaces}
    return with_files(test_file, **details | fields)
