import os
import socket
import threading
import time

import pytest
from pymodbus.framer import FramerRTU

from blowerlab.feed.schema import ModbusChannel
from blowerlab.feed.sources.registers import blocks_of, decode, reading
from tests.feed.rig import Device, channel, collector, once, shown
from tests.services.processes import free_port


@pytest.fixture(scope="module", params=["tcp", "rtu"])
def device(request):
    with Device(request.param) as running:
        yield running


def real(name, address, order):
    return channel(name, address=address, type="float32", order=order)


def test_each_order_type_and_table_is_read_and_nothing_is_written(device, tmp_path):
    orders = [real(o, 2 * i, o) for i, o in enumerate(["ABCD", "CDAB", "BADC", "DCBA"])]
    cold = channel("T", register="input", address=0, type="int16", scale=0.1, offset=1)
    assert once(tmp_path, device.source(*orders, cold)) == {
        **dict.fromkeys(["ABCD", "CDAB", "BADC", "DCBA"], 123.456),
        "T": -20.7,
    }
    assert {line for line in device.log.splitlines() if line.startswith("function")} == {
        "function 3",
        "function 4",
    }


def test_a_bad_value_is_a_gap_that_costs_no_neighbour(device, tmp_path):
    source = device.source(
        real("Swapped", 0, "CDAB"),
        real("NaN", 8, "ABCD"),
        channel("Open", address=10, type="int16", scale=0.1, max=400),
        channel("Beyond", address=11, type="uint16"),
        channel("Good", address=10, type="uint16"),
    )
    found = once(tmp_path, source)
    assert "e+25 is absurd. The other orders give: ABCD 123.456, BADC" in found["Swapped"]
    assert found["NaN"].startswith("The device gave NaN.")
    assert found["Open"] == "3276.7 is above max, 400."
    assert "holding register 11: Modbus exception 2, illegal data address" in found["Beyond"]
    assert found["Good"] == 32767


def test_two_devices_share_an_address_or_a_line(device, tmp_path):
    first = device.source(channel("A", address=0, type="uint16"))
    second = device.source(channel("B", address=0, type="uint16"), device=2)
    assert once(tmp_path, first, second) == {"A": 0x42F6, "B": 222}


def test_values_that_never_change_go_stale_if_asked(device, tmp_path):
    table = device.source(channel("A", address=0, type="uint16"), stale_after="10 ms")
    (source,) = collector(tmp_path, table).sources
    source.poll()
    time.sleep(0.02)
    assert shown(source.poll()[0]["channels"])["A"].startswith("Stale: no value of Modbus device 1")
    source.close()


def test_a_silent_and_an_absent_device_are_told_apart(tmp_path):
    def source(name, **keys):
        return {"kind": "modbus", "channel": [channel(name, address=0, type="int16")], **keys}

    with socket.create_server(("127.0.0.1", 0)) as silent:
        found = once(
            tmp_path,
            source("Silent", host="127.0.0.1", port=silent.getsockname()[1], timeout="0.2 s"),
            source("Off", host="127.0.0.1", port=free_port()),
            source("Unplugged", serial=str(tmp_path / "tty")),
        )
    assert found["Silent"].endswith("did not answer within 0.2 s.")
    assert found["Off"].endswith("Connection refused.")
    assert found["Unplugged"].endswith("tty: No such file or directory.")


def test_a_late_reply_on_a_serial_line_never_passes_for_another_register(tmp_path):
    """The device holds back its first reply, and so is one behind when it next hears a request."""
    line, end = os.openpty()

    def reply_to(request):
        frame = bytes([1, 3, 2, 0, request[3]])  # each register holds its own address
        return frame + FramerRTU.compute_CRC(frame).to_bytes(2, "big")

    def answer():
        held, second = os.read(line, 8), os.read(line, 8)
        os.write(line, reply_to(held))
        time.sleep(0.05)
        os.write(line, reply_to(second))
        for _ in range(2):
            os.write(line, reply_to(os.read(line, 8)))

    threading.Thread(target=answer, daemon=True).start()
    channels = [channel(f"R{address}", address=address, type="int16") for address in (10, 20)]
    table = {"kind": "modbus", "serial": os.ttyname(end), "channel": channels}
    (source,) = collector(tmp_path, table).sources
    assert "did not answer" in shown(source.latest())["R10"]
    assert shown(source.latest()) == {"R10": 10, "R20": 20}
    source.close()
    os.close(line)
    os.close(end)


def test_a_silent_device_leaves_a_shared_line_to_the_others(tmp_path, monkeypatch):
    monkeypatch.setattr("blowerlab.feed.sources.modbus.REST", 10_000)
    line, end = os.openpty()
    table = {"kind": "modbus", "serial": os.ttyname(end), "timeout": "0.1 s"}
    tables = [
        {**table, "device": number, "channel": [channel(str(number), address=0, type="int16")]}
        for number in (1, 2)
    ]
    silent, other = collector(tmp_path, *tables).sources
    for source in (silent, silent, silent, other):
        assert "did not answer" in source.latest()[0]["problem"]
    assert list(os.read(line, 100)[::8]) == [1, 2]  # each request starts with its device
    silent.close()
    os.close(line)
    os.close(end)


@pytest.mark.parametrize(
    ("registers", "kind", "order", "number"),
    [
        ([0xFFFE, 0xFFFF], "int32", "CDAB", -2),
        ([0x0001, 0x0002], "uint32", "ABCD", 65538),
        ([0x2D18, 0x5444, 0x21FB, 0x4009], "float64", "CDAB", 3.141592653589793),
        ([0x0100, 0, 0, 0], "int64", "DCBA", 1),
    ],
)
def test_wide_types(registers, kind, order, number):
    assert decode(registers, kind, order) == number


def test_a_round_number_in_the_wrong_order_is_not_taken_for_zero():
    problem = reading(ModbusChannel(**real("P", 0, "CDAB")), [0x4270, 0])["problem"]
    assert "is absurd. The other orders give: ABCD 60," in problem


def test_a_request_spans_no_hole_and_at_most_125_registers():
    channels = [ModbusChannel(**real(str(a), a, "ABCD")) for a in [*range(0, 130, 2), 131]]
    assert [(b.address, b.count) for b in blocks_of(channels)] == [(0, 124), (124, 6), (131, 2)]
