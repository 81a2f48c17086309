"""Builds and converts worked example 1 with ccp, once for each line of standard input.

It runs in an environment of its own, since ccp-performance is no dependency. Unlike BL 300, it
works with a real gas's equation of state.
"""

import sys

from ccp import Q_, Point, State

AIR = {"nitrogen": 0.7812, "oxygen": 0.2096, "argon": 0.0092}


def convert():
    tested = Point(
        suc=State(p=Q_(14.2, "psi"), T=Q_(539.7, "degR"), fluid=AIR),
        disch=State(p=Q_(21.7, "psi"), T=Q_(175, "degF"), fluid=AIR),
        flow_m=Q_(3.56, "lb/s"),
        speed=Q_(20300, "rpm"),
        b=Q_(20, "mm"),
        D=Q_(0.8333, "ft"),
    )
    inlet = State(p=Q_(14.5, "psi"), T=Q_(527.7, "degR"), fluid=AIR)
    return Point.convert_from(tested, suc=inlet, find="volume_ratio", speed=Q_(20500, "rpm"))


if __name__ == "__main__":
    for _ in sys.stdin:
        print("\noutlet_pressure", convert().disch.p().to("psi").magnitude, flush=True)
