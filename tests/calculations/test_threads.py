from concurrent.futures import ThreadPoolExecutor

import pint
import pytest

from calculations.units import Kind, convert


def test_the_first_conversions_of_a_threaded_server_share_one_registry(monkeypatch):
    built = []

    def counted(build=pint.UnitRegistry):
        built.append(build())
        return built[-1]

    monkeypatch.setattr(pint, "UnitRegistry", counted)
    convert._registry.cache_clear()
    convert.scale.cache_clear()
    with ThreadPoolExecutor(4) as pool:
        watts = list(pool.map(lambda kw: convert.to_si(kw, "kW", Kind.POWER), [1, 2, 3, 4]))
    assert watts == pytest.approx([1000, 2000, 3000, 4000])
    assert len(built) == 1
