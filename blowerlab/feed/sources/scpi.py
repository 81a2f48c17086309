"""SCPI instruments. Nothing is sent but the stand file's query."""

import re
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

import pyvisa_py  # noqa: F401  (PyVISA would miss its backend only on the first read)
from pyvisa import ResourceManager, VisaIOError
from pyvisa.constants import StatusCode
from pyvisa.resources import MessageBasedResource, SerialInstrument, TCPIPSocket

from blowerlab.feed.readings import measured, missing
from blowerlab.feed.schema import Scpi, ScpiChannel
from blowerlab.feed.sources.base import Device, NoReading
from blowerlab.feed.wire import Reading

MAX_REPLY = 64 * 1024
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(E[+-]?[0-9]+)?", re.IGNORECASE)
_NO_VALUE, _OVERLOAD = 9.91e37, 9.9e37


@dataclass
class Line:
    instrument: MessageBasedResource | None = None
    lock: threading.RLock = field(default_factory=threading.RLock)


@cache
def _line(resource: str) -> Line:
    """Many instruments take one connection only, so the queries to one share it."""
    return Line()


class ScpiInstrument(Device):
    def __init__(self, settings: Scpi) -> None:
        super().__init__(settings.resource, settings, settings.channel)
        self.settings = settings
        self._line = _line(settings.resource)
        self._visa = ResourceManager("@py")

    def read(self) -> list[Reading]:
        with self._line.lock:
            try:
                reply = self._ask()
            except Exception as error:
                self.close()  # or a late reply would pass for that to the next query
                if isinstance(error, VisaIOError) and error.error_code == StatusCode.error_timeout:
                    timeout = self.settings.timeout
                    raise NoReading(f"{self.label} did not answer within {timeout:g} s.") from None
                raise
        fields = [text.strip() for text in re.split("[,;]", reply)]
        return [_reading(channel, fields) for channel in self.settings.channel]

    def _ask(self) -> str:
        instrument = self._line.instrument = self._line.instrument or self._open()
        if isinstance(instrument, TCPIPSocket | SerialInstrument):
            _drop_unasked(instrument)
        instrument.timeout = self.settings.timeout * 1000
        instrument.write(self.settings.query)
        reply = instrument.read_bytes(MAX_REPLY, break_on_termchar=True)
        if len(reply) == MAX_REPLY:
            raise NoReading(f"The reply of {self.label} does not end. Check the termination.")
        return reply.decode("ascii", "replace")

    def _open(self) -> MessageBasedResource:
        s = self.settings
        instrument = self._visa.open_resource(s.resource, open_timeout=round(s.timeout * 1000))
        if not isinstance(instrument, MessageBasedResource):
            instrument.close()
            raise NoReading(f"{self.label} is not a resource that takes queries.")
        instrument.read_termination = instrument.write_termination = s.termination
        if isinstance(instrument, SerialInstrument):
            instrument.baud_rate = s.baudrate
        return instrument

    def close(self) -> None:
        with self._line.lock, suppress(VisaIOError, OSError):
            instrument, self._line.instrument = self._line.instrument, None
            if instrument:
                instrument.close()


def _drop_unasked(instrument: MessageBasedResource) -> None:
    """A line left over from an earlier reply would put every later one behind."""
    instrument.timeout = 1
    with suppress(VisaIOError):
        for _ in range(100):
            instrument.read_bytes(MAX_REPLY, break_on_termchar=True)
        raise NoReading("The instrument sends without being asked.")


def _reading(channel: ScpiChannel, fields: list[str]) -> Reading:
    if channel.index >= len(fields):
        return missing(channel, f"The reply ends at index {len(fields) - 1}.")
    text = fields[channel.index]
    if not _NUMBER.fullmatch(text):
        return missing(channel, f"The instrument gave {text[:40]!r}, which is not a number.")
    if float(text) == _NO_VALUE:
        return missing(channel, f"The instrument has no value ({text}).")
    if abs(float(text)) >= _OVERLOAD:
        return missing(channel, f"The instrument reports an overload ({text}).")
    return measured(channel, float(text))
