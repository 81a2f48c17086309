"""Modbus TCP and RTU. Only the two functions that read registers are ever sent."""

import socket
import threading
import time
from dataclasses import dataclass, field
from functools import cache

import serial
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.exceptions import ConnectionException, ModbusException
from pymodbus.pdu import ModbusPDU

from blowerlab.feed.readings import in_words, missing
from blowerlab.feed.schema import Modbus
from blowerlab.feed.sources.base import Device, NoReading
from blowerlab.feed.sources.registers import Block, blocks_of
from blowerlab.feed.wire import Reading

REST = 5  # timeouts for which a silent device leaves a shared serial line to the others
_ERRORS = {
    1: "illegal function",
    2: "illegal data address",
    3: "illegal data value",
    4: "device failure",
    6: "device busy",
    10: "the gateway has no path to it",
    11: "it does not answer the gateway",
}


@dataclass
class Line:
    """A connection, on which one request is under way at a time."""

    client: ModbusTcpClient | ModbusSerialClient
    lock: threading.Lock = field(default_factory=threading.Lock)
    devices: int = 0


@cache
def _serial_line(port: str, baudrate: int, parity: str, stopbits: int, timeout: float) -> Line:
    """The devices on one port share it."""
    client = ModbusSerialClient(
        port, baudrate=baudrate, parity=parity, stopbits=stopbits, timeout=timeout, retries=0
    )
    return Line(client)


class ModbusDevice(Device):
    def __init__(self, settings: Modbus) -> None:
        self.settings = s = settings
        self._place = s.serial or f"{s.host}:{s.port}"
        super().__init__(f"Modbus device {s.device} at {self._place}", s, s.channel)
        if s.serial:
            self._line = _serial_line(s.serial, s.baudrate, s.parity, s.stopbits, s.timeout)
        else:
            self._line = Line(ModbusTcpClient(str(s.host), timeout=s.timeout, retries=0))
        self._line.devices += 1
        self._blocks = blocks_of(s.channel)
        self._silent_at: float | None = None
        self._silence = f"{self.label} did not answer within {s.timeout:g} s."

    def read(self) -> list[Reading]:
        if self.settings.serial and self._silent_at is not None:
            self._get_in_step(self._silent_at)
        found: dict[str, Reading] = {}
        cause = ""
        for block in self._blocks:
            try:
                found |= {reading["name"]: reading for reading in self._read_block(block)}
            except NoReading as error:
                # Some devices ignore a wrong address, so this block is asked last from now on.
                self._blocks = [other for other in self._blocks if other is not block] + [block]
                cause = str(error)
                break
        return [found.get(channel.name) or missing(channel, cause) for channel in self.channels]

    def _get_in_step(self, silent_at: float) -> None:
        """An RTU reply does not say what it answers, so a late one could pass for the next.

        The first reply after a silence is dropped, and so is whatever follows it.
        """
        if self._line.devices > 1 and time.monotonic() < silent_at + REST * self.settings.timeout:
            raise NoReading(self._silence)
        self._ask(self._blocks[0])
        time.sleep(self.settings.timeout)
        self._silent_at = None

    def _read_block(self, block: Block) -> list[Reading]:
        reply = self._ask(block)
        if not reply.isError() and len(reply.registers) == block.count:
            return block.readings(reply.registers)
        if len(block.channels) > 1:  # one wrong address must not cost its neighbours
            return [found for c in block.channels for found in self._read_block(Block([c]))]
        if reply.isError():
            code = reply.exception_code
            fault = f"Modbus exception {code}, {_ERRORS.get(code, 'of no known meaning')}"
        else:
            fault = f"{len(reply.registers)} registers came in place of {block.count}"
        where = f"{block.table} register {block.address}"
        return [missing(block.channels[0], f"{self.label}, {where}: {fault}.")]

    def _ask(self, block: Block, again: bool = True) -> ModbusPDU:
        client = self._line.client
        ask = (
            client.read_input_registers if block.table == "input" else client.read_holding_registers
        )
        with self._line.lock:
            try:
                self._connect()
                return ask(block.address, count=block.count, device_id=self.settings.device)
            except (ConnectionException, OSError):
                client.close()
            except ModbusException:
                self._silent_at = time.monotonic()
                if not self.settings.serial:
                    client.close()
                raise NoReading(self._silence) from None
        if again:  # devices close a connection that has been idle
            return self._ask(block, again=False)
        raise NoReading(f"The connection to {self._place} was lost.")

    def _connect(self) -> None:
        """pymodbus would open the connection too, but not say why it could not."""
        client, s = self._line.client, self.settings
        if client.connected:
            return
        try:
            if isinstance(client, ModbusTcpClient):
                client.socket = socket.create_connection((s.host, s.port), s.timeout)
            else:
                client.socket = serial.Serial(
                    s.serial,
                    s.baudrate,
                    parity=s.parity,
                    stopbits=s.stopbits,
                    timeout=s.timeout,
                    write_timeout=s.timeout,
                    exclusive=True,
                )
        except OSError as error:
            raise NoReading(f"Cannot connect to {self._place}: {in_words(error)}.") from None

    def close(self) -> None:
        with self._line.lock:
            self._line.client.close()
