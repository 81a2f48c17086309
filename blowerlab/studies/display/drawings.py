"""An impeller's velocity triangles and its meridional section, each to scale.

A place on the drawing is a complex number: x + yj, with y pointing down as in SVG.
"""

from dataclasses import dataclass, field

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from blowerlab.core.charts import COLOURS
from blowerlab.core.templatetags.ui import quantity
from blowerlab.studies.display.parts import Drawing
from calculations.study_results import ImpellerResult, TriangleResult

WIDTH, HEIGHT = 560, 360
BLADE, ABSOLUTE, RELATIVE, INK = COLOURS[4], COLOURS[0], COLOURS[1], "#3d4854"
PASSAGE, METAL = "#dcebf7", "#c5ccd4"


def _at(place: complex) -> str:
    return f"{place.real:.1f} {place.imag:.1f}"


@dataclass
class Canvas:
    paths: list[dict[str, object]] = field(default_factory=list)
    texts: list[dict[str, object]] = field(default_factory=list)

    def path(self, outline: str, stroke: str = INK, fill: str = "none", **style: object) -> None:
        self.paths.append({"d": outline, "stroke": stroke, "fill": fill, "width": 1, **style})

    def line(self, start: complex, end: complex, stroke: str = INK, **style: object) -> None:
        self.paths.append(
            {"d": f"M{_at(start)}L{_at(end)}", "stroke": stroke, "fill": "none", **style}
        )

    def head(self, start: complex, end: complex, colour: str, size: float = 9) -> None:
        back = (start - end) / abs(start - end) * min(size, abs(start - end) / 2)
        corners = (end, end + back * (1 + 0.35j), end + back * (1 - 0.35j))
        self.path("M" + "L".join(map(_at, corners)) + "z", "none", colour)

    def arrow(self, start: complex, end: complex, colour: str, dashes: str = "") -> None:
        self.line(start, end, colour, width=1.2 if dashes else 1.8, dashes=dashes)
        self.head(start, end, colour)

    def dimension(self, start: complex, end: complex) -> None:
        self.line(start, end, width=0.7)
        self.head(start, end, INK, 7)
        self.head(end, start, INK, 7)

    def text(self, place: complex, words: str, anchor: str = "start", colour: str = INK) -> None:
        x, y = _at(place).split()
        self.texts.append({"x": x, "y": y, "words": words, "anchor": anchor, "colour": colour})

    def svg(self, title: str) -> SafeString:
        context = {"canvas": self, "title": title, "width": WIDTH, "height": HEIGHT}
        return SafeString(render_to_string("studies/drawing.svg", context))


def velocity_triangles(triangles: list[TriangleResult]) -> Drawing:
    of = {triangle["id"]: triangle for triangle in triangles}
    longest = max(max(each["blade_speed"]["value"], each["swirl"]["value"]) for each in triangles)
    scale = min(360 / longest, 130 / of["outlet"]["meridional"]["value"])
    canvas = Canvas()
    for origin, title, solid, dashed, dashed_is in (
        (14 + 165j, "Inlet, at the shroud", of["inlet_shroud"], of["inlet_hub"], "at the hub"),
        (14 + 345j, "Outlet", of["outlet"], of["outlet_without_slip"], "without slip"),
    ):
        _triangle(canvas, origin, dashed, scale, dashes="5 4")
        _triangle(canvas, origin, solid, scale)
        key = complex(395, origin.imag - 92)
        canvas.text(key, title)
        canvas.texts[-1]["bold"] = True
        for line, (label, velocity, colour) in enumerate(
            (
                ("Blade u", solid["blade_speed"], BLADE),
                ("Absolute c", solid["absolute"], ABSOLUTE),
                ("Relative w", solid["relative"], RELATIVE),
            ),
            1,
        ):
            canvas.text(key + line * 19j, f"{label} = {quantity(velocity, 4)}", colour=colour)
        canvas.text(key + 76j, f"Dashed: {dashed_is}")
    caption = "Velocity triangles, all to one scale. The blades move to the right."
    return Drawing(canvas.svg("Velocity triangles at the inlet and the outlet"), caption)


def _triangle(
    canvas: Canvas, origin: complex, of: TriangleResult, scale: float, dashes: str = ""
) -> None:
    blade = origin + of["blade_speed"]["value"] * scale
    apex = origin + complex(of["swirl"]["value"], -of["meridional"]["value"]) * scale
    canvas.arrow(origin, apex, ABSOLUTE, dashes)
    canvas.arrow(blade, apex, RELATIVE, dashes)
    if not dashes:
        canvas.arrow(origin, blade, BLADE)
        canvas.text((origin + blade) / 2 + 13j, "u", "middle", BLADE)
        canvas.text((origin + apex) / 2 - 6 - 3j, "c", "end", ABSOLUTE)
        canvas.text((blade + apex) / 2 + (-8 + 12j), "w", "end", RELATIVE)


def meridional_sketch(result: ImpellerResult) -> Drawing:
    hub, shroud = result["hub_diameter"]["value"], result["shroud_diameter"]["value"]
    outlet, width = result["outlet_diameter"]["value"], result["outlet_width"]["value"]
    bend = max((outlet - shroud) / 2, 0.14 * outlet)  # the method gives no axial length
    scale = min(290 / outlet, 170 / (bend + width))
    hub, shroud, tip = (diameter / 2 * scale for diameter in (hub, shroud, outlet))
    eye = 215 + 195j  # on the axis, in the plane of the inlet
    front, back = eye + bend * scale, eye + (bend + width) * scale

    canvas = Canvas()
    for up in (-1j, 1j):
        along_hub = _quarter(eye + hub * up, back + tip * up)
        rear = f"L{_at(back + 7 + tip * up)}L{_at(back + 7)}L{_at(eye)}z"
        canvas.path(f"M{_at(eye + hub * up)}{along_hub}{rear}", "none", METAL)
        along_shroud = _quarter(eye + shroud * up, front + tip * up, backwards=True)
        passage = f"M{_at(eye + hub * up)}{along_hub}L{_at(front + tip * up)}{along_shroud}z"
        canvas.path(passage, ABSOLUTE, PASSAGE, width=1.4)
    canvas.line(eye - 15, back + 25, width=0.6, dashes="12 3 2 3")

    for edge, offset, radius, name, diameter, anchor, lift in (
        (eye, -45, shroud, "Shroud", result["shroud_diameter"], "end", -28j),
        (eye, -22, hub, "Hub", result["hub_diameter"], "end", 28j),
        (back + 7, 35, tip, "Outlet", result["outlet_diameter"], "start", 0j),
    ):
        place = edge + offset
        for end in (radius * 1j, radius * -1j):
            canvas.line(edge + end, place + end + offset / 8, width=0.4)
        canvas.dimension(place - radius * 1j, place + radius * 1j)
        label = f"{name} Ø {quantity(diameter, 4)}"
        if name == "Hub":  # its label stands beyond the shroud's dimension line
            canvas.line(place, eye - 62 + lift, width=0.4)
            place = eye - 58
        canvas.text(place + lift + 4j + (8 if anchor == "start" else -8), label, anchor)

    rim = -1j * (tip + 14)
    for edge in (front, back):
        canvas.line(edge - tip * 1j, edge + rim - 4j, width=0.4)
    canvas.dimension(front + rim, back + rim)
    label = f"Width {quantity(result['outlet_width'], 4)}"
    canvas.text((front + back) / 2 + rim - 10j, label, "middle")
    caption = (
        "Meridional section; the gas enters from the left. Diameters and width are to scale. "
        "The axial length and the contours are only sketched."
    )
    return Drawing(canvas.svg("Meridional section of the impeller"), caption)


def _quarter(axial: complex, radial: complex, *, backwards: bool = False) -> str:
    """A quarter ellipse that runs along the axis at one end and along the radius at the other."""
    corner = complex(radial.real, axial.imag)
    start, end = (radial, axial) if backwards else (axial, radial)
    controls = (place + 0.5523 * (corner - place) for place in (start, end))
    return "C" + " ".join(map(_at, (*controls, end)))
