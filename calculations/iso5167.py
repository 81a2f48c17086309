"""The discharge coefficient C and the expansibility ε of the meters of ISO 5167:2003.

Both are pure numbers. β is the bore over the pipe's diameter, and Re the pipe's Reynolds number.
Signed reports rest on these formulas, so no change may move a value by more than rounding does.
"""

import math

INCH = 0.0254  # m

# A Venturi tube's C depends only on how its inlet cone is made (ISO 5167-4, 5.5).
VENTURI_TUBE_COEFFICIENTS = {
    "venturi_tube_as_cast": 0.984,
    "venturi_tube_machined": 0.995,
    "venturi_tube_welded": 0.985,
}


def orifice_coefficient(beta: float, reynolds: float, pipe_diameter: float, taps: str) -> float:
    """C of an orifice plate in a pipe of diameter D, in m (ISO 5167-2, 5.3.2.1).

        C = 0.5961 + 0.0261·β² − 0.216·β⁸
            + 0.000521·(10⁶·β/Re)^0.7 + (0.0188 + 0.0063·A)·β^3.5·(10⁶/Re)^0.3
            + (0.043 + 0.080·e^(−10·L1) − 0.123·e^(−7·L1))·(1 − 0.11·A)·β⁴/(1 − β⁴)
            − 0.031·(M − 0.8·M^1.1)·β^1.3
            + 0.011·(0.75 − β)·(2.8 − D/0.0254), if D is under 2.8 inches

    A is (19000·β/Re)^0.8 and M is 2·L2/(1 − β). L1 and L2 are the distances of the upstream and
    the downstream tap from the plate, in pipe diameters.

    Two terms grow faster below Re = 3700, as in Reader-Harris's extension of the equation. Such
    a flow is outside the standard's range, but its report shows a value that must still verify.

    >>> round(orifice_coefficient(0.0222 / 0.07391, 111_742, 0.07391, "flange"), 6)
    0.599033
    """
    l1, l2 = _tap_distances(taps, pipe_diameter)
    a = (19_000 * beta / reynolds) ** 0.8
    m = 2 * l2 / (1 - beta)
    at_infinite_reynolds = 0.5961 + 0.0261 * beta**2 - 0.216 * beta**8
    slope = 0.000521 * (1e6 * beta / reynolds) ** 0.7
    viscous = max((1e6 / reynolds) ** 0.3, 22.7 - 0.0047 * reynolds)
    slope += (0.0188 + 0.0063 * a) * beta**3.5 * viscous
    upstream_tap = 0.043 + 0.080 * math.exp(-10 * l1) - 0.123 * math.exp(-7 * l1)
    upstream_tap *= (1 - 0.11 * a) * beta**4 / (1 - beta**4)
    downstream_tap = -0.031 * (m - 0.8 * m**1.1) * beta**1.3
    downstream_tap *= 1 + 8 * max(math.log10(3700 / reynolds), 0)
    small_pipe = 0.011 * (0.75 - beta) * max(2.8 - pipe_diameter / INCH, 0)
    return at_infinite_reynolds + slope + upstream_tap + downstream_tap + small_pipe


def _tap_distances(taps: str, pipe_diameter: float) -> tuple[float, float]:
    flange = INCH / pipe_diameter
    return {"corner": (0.0, 0.0), "flange": (flange, flange), "d_and_d2": (1.0, 0.47)}[taps]


def isa_1932_coefficient(beta: float, reynolds: float) -> float:
    """C of an ISA 1932 nozzle (ISO 5167-3, 5.1.6.2).

        C = 0.9900 − 0.2262·β^4.1 − (0.00175·β² − 0.0033·β^4.15)·(10⁶/Re)^1.15

    >>> round(isa_1932_coefficient(0.5, 3e5), 4)
    0.9758
    """
    viscous = (0.00175 * beta**2 - 0.0033 * beta**4.15) * (1e6 / reynolds) ** 1.15
    return 0.99 - 0.2262 * beta**4.1 - viscous


def long_radius_coefficient(beta: float, reynolds: float) -> float:
    """C of a long-radius nozzle (ISO 5167-3, 5.2.6.2).

        C = 0.9965 − 0.00653·√(10⁶·β/Re)

    >>> round(long_radius_coefficient(0.5, 5e5), 5)
    0.98997
    """
    return 0.9965 - 0.00653 * math.sqrt(1e6 * beta / reynolds)


def venturi_nozzle_coefficient(beta: float) -> float:
    """C of a Venturi nozzle (ISO 5167-3, 5.3.4.2).

        C = 0.9858 − 0.196·β^4.5

    >>> round(venturi_nozzle_coefficient(0.5), 4)
    0.9771
    """
    return 0.9858 - 0.196 * beta**4.5


def orifice_expansibility(beta: float, upstream: float, downstream: float, kappa: float) -> float:
    """ε of an orifice plate, from the absolute pressures at its taps in Pa (ISO 5167-2, 5.3.2.2).

        ε = 1 − (0.351 + 0.256·β⁴ + 0.93·β⁸)·(1 − τ^(1/κ)), with τ = downstream/upstream

    >>> round(orifice_expansibility(0.5, 100e3, 90e3, 1.4), 4)
    0.9731
    """
    expansion = 1 - (downstream / upstream) ** (1 / kappa)
    return 1 - (0.351 + 0.256 * beta**4 + 0.93 * beta**8) * expansion


def nozzle_expansibility(beta: float, upstream: float, downstream: float, kappa: float) -> float:
    """ε of a nozzle or a Venturi, from the same pressures (ISO 5167-3, 5.1.6.3; ISO 5167-4, 5.6).

        ε² = κ·τ^(2/κ)/(κ − 1) · (1 − β⁴)/(1 − β⁴·τ^(2/κ)) · (1 − τ^((κ−1)/κ))/(1 − τ)

    >>> round(nozzle_expansibility(0.5**0.5, 100e3, 90e3, 1.2), 4)
    0.9119
    """
    if downstream == upstream:
        return 1.0
    ratio = downstream / upstream
    density_squared = ratio ** (2 / kappa)
    approach = (1 - beta**4) / (1 - beta**4 * density_squared)
    # At a tiny differential this loses digits. Issued reports lost them in just this order.
    work = (upstream - downstream * ratio ** (-1 / kappa)) / (upstream - downstream)
    return math.sqrt(kappa * density_squared / (kappa - 1) * approach * work)
