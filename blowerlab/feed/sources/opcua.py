"""OPC UA servers. Only the Read service is used on their nodes."""

import asyncio
import threading
import time
from contextlib import suppress
from datetime import datetime

from asyncua import Client, ua

from blowerlab.feed.readings import in_words, measured, missing, single_precision
from blowerlab.feed.schema import OpcUa, OpcUaChannel
from blowerlab.feed.sources.base import Device, NoReading
from blowerlab.feed.sources.opcua_security import secure
from blowerlab.feed.wire import Reading

SESSION_TIMEOUT = 60_000  # ms; a controller has few sessions, and a killed collector leaves one
LOGIN_PAUSE = 60  # seconds; a server may lock an account after many refused logins
_DISTRUST = {"BadSecurityChecksFailed", "BadCertificateUntrusted"}
_WRONG_LOGIN = {"BadUserAccessDenied", "BadIdentityTokenRejected", "BadIdentityTokenInvalid"}


class OpcUaServer(Device):
    def __init__(self, settings: OpcUa) -> None:
        super().__init__(settings.endpoint, settings, settings.channel)
        self.settings = settings
        self._client: Client | None = None
        self._refusal, self._refused_until = "", 0.0
        # asyncua keeps its session alive between reads, so its loop has to keep running.
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def read(self) -> list[Reading]:
        if time.monotonic() < self._refused_until:
            raise NoReading(self._refusal)
        try:
            clock, *values = asyncio.run_coroutine_threadsafe(self._ask(), self._loop).result()
        except Exception as error:
            self.close()
            if _status(error) in _WRONG_LOGIN:
                self._refused_until = time.monotonic() + LOGIN_PAUSE
                self._refusal = self._cause(error)
            raise NoReading(self._cause(error)) from None
        now = clock.Value.Value if clock.Value else None
        pairs = zip(self.settings.channel, values, strict=True)
        return [self._reading(channel, value, now) for channel, value in pairs]

    async def _ask(self) -> list[ua.DataValue]:
        """The server's clock, then each channel's value with its status."""
        s = self.settings
        if self._client is None:
            self._client = Client(s.endpoint, s.timeout, watchdog_intervall=max(s.timeout, 5))
            self._client.name = self._client.description = "Blowerlab collector"
            self._client.session_timeout = SESSION_TIMEOUT
            await secure(self._client, s)
            await self._client.connect()
        ids = [f"i={ua.ObjectIds.Server_ServerStatus_CurrentTime}", *(c.node for c in s.channel)]
        return await self._client.read_attributes([self._client.get_node(id) for id in ids])

    def _reading(self, channel: OpcUaChannel, data: ua.DataValue, now: object) -> Reading:
        if data.StatusCode is not None and not data.StatusCode.is_good():
            return missing(channel, f"The server marks {channel.node} as {data.StatusCode.name}.")
        if data.Value is None or data.Value.Value is None:
            return missing(channel, f"{channel.node} has no value.")
        value = data.Value.Value
        if isinstance(value, bool) or not isinstance(value, int | float):
            return missing(channel, f"{channel.node} holds {value!r:.40}, which is not a number.")
        if self.stale_after:
            if not (data.SourceTimestamp and isinstance(now, datetime)):
                return missing(channel, "The server gives no time stamp, which stale_after needs.")
            if (now - data.SourceTimestamp).total_seconds() > self.stale_after:
                return missing(
                    channel, f"Stale: its time stamp is over {self.stale_after:g} s old."
                )
        is_single = data.Value.VariantType == ua.VariantType.Float
        return measured(channel, single_precision(value) if is_single else value)

    def unless_frozen(self, readings: list[Reading]) -> list[Reading]:
        return readings  # each value has been judged by its own time stamp

    def _cause(self, error: Exception) -> str:
        status = _status(error)
        if isinstance(error, NoReading):
            return str(error)
        if status in _WRONG_LOGIN:
            return f"{self.label} refused the login ({status}). Check username and password."
        # asyncua fails an assertion on the reply with which node-opcua refuses a certificate.
        if status in _DISTRUST or (
            isinstance(error, AssertionError) and self.settings.security != "none"
        ):
            certificate = self.settings.certificate.name
            return f"{self.label} refused an encrypted connection. Have it trust {certificate}."
        if isinstance(error, TimeoutError) or isinstance(error.__cause__, TimeoutError):
            return f"{self.label} did not answer within {self.settings.timeout:g} s."
        if isinstance(error, OSError):
            return f"Cannot connect to {self.label}: {in_words(error)}."
        return f"{self.label} could not be read: {status or in_words(error)}."

    def close(self) -> None:
        client, self._client = self._client, None
        if client:
            asyncio.run_coroutine_threadsafe(self._hang_up(client), self._loop).result()

    @staticmethod
    async def _hang_up(client: Client) -> None:
        with suppress(Exception):
            await asyncio.wait_for(client.disconnect(), 1)
        with suppress(Exception):
            client.disconnect_socket()


def _status(error: Exception) -> str:
    return ua.StatusCode(error.code).name if isinstance(error, ua.UaStatusCodeError) else ""
