"""A strict reader for the updates at the end of a PDF (ISO 32000-1, 7.5.6).

PDF libraries skip what they do not expect, and each skips something else. This reader accounts for
every byte. It refuses comments, repeated keys, object streams, freed objects, and a cross-reference
that lists anything but the objects before it, so that all readers see the same document.
"""

import re
import zlib
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

MOST_TOKENS = 500_000  # an update has a few thousand
LARGEST_STREAM = 64 * 2**20  # bytes, of all streams together once unpacked

_TOKEN = re.compile(
    rb"""[ \r\n]*+(
        <<|>>|\[|\] | <[0-9A-Fa-f]*+> | \((?:[^()\\]++|\\[0-7]{3}|\\[()\\])*+\)
        | (?:\d++\ 0\ (?:R|obj) | -?[\d.]++ | /[\w.\#+-]++ | [a-z]++ | %%EOF)(?=[ \r\n\[\]<>(/])
    )""",
    re.VERBOSE,
)
# A reader that repairs a file searches all of it for these, also inside a stream.
_STRUCTURE = re.compile(rb"\d[\s\0]++\d++[\s\0]*+obj|endstream|startxref|trailer")

# Names and keywords are str, and strings are bytes. The rest is as one would expect.
Value = Any


class UpdateError(ValueError):
    """The bytes are not an update of the kind that is accepted."""


class Reference(NamedTuple):
    number: int


class Stream(NamedTuple):
    entries: dict[str, Value]
    """Without those that only say how it is stored."""
    data: bytes


@dataclass
class Revision:
    objects: dict[int, Value] = field(default_factory=dict)
    trailer: dict[str, Value] = field(default_factory=dict)
    index_at: int = 0  # where its cross-reference starts
    end: int = 0


def require(condition: object) -> None:
    if not condition:
        raise UpdateError


class RevisionReader:
    def __init__(self, pdf: bytes, start: int) -> None:
        self.pdf, self.at = pdf, start
        self._token_at = start
        self._tokens_left, self._bytes_left = MOST_TOKENS, LARGEST_STREAM

    def read(self) -> Revision:
        """The next update. A damaged one raises `UpdateError`, or whatever it trips over."""
        revision, offsets = Revision(), {}
        while (token := self._token()) != b"xref":
            number = int(token.removesuffix(b" 0 obj"))
            require(token.endswith(b"obj") and number not in offsets)
            offsets[number] = revision.index_at = self._token_at
            value = self._object()
            if isinstance(value, Stream) and value.entries.get("/Type") == "/XRef":
                listed, revision.trailer = _index_of(value), value.entries
                require(number == max(offsets))
                break
            revision.objects[number] = value
        else:
            revision.index_at = self._token_at
            listed, revision.trailer = self._table(), self._value(self._token())
        require(listed == offsets and revision.trailer["/Size"] == max(offsets) + 1)
        for word in (b"startxref", b"%d" % revision.index_at, b"%%EOF"):
            require(self._token() == word)
        self._skip(b"\n")
        revision.end = self.at
        return revision

    def _token(self) -> bytes:
        self._tokens_left -= 1
        match = _TOKEN.match(self.pdf, self.at)
        if not match or self._tokens_left < 0:
            raise UpdateError
        self._token_at, self.at = match.span(1)
        return match[1]

    def _skip(self, expected: bytes) -> None:
        require(self.pdf.startswith(expected, self.at))
        self.at += len(expected)

    def _object(self) -> Value:
        value = self._value(self._token())
        if (token := self._token()) == b"stream":
            value, token = self._stream(value), self._token()
        require(token == b"endobj")
        return value

    def _stream(self, entries: dict[str, Value]) -> Stream:
        self._skip(b"\n")
        length = entries.pop("/Length")
        data = self.pdf[self.at : self.at + length]
        require(len(data) == length and not _STRUCTURE.search(data))
        self.at += length
        self._skip(b"\nendstream")
        if "/Filter" in entries:
            require(entries.pop("/Filter") == "/FlateDecode")
            unpacker = zlib.decompressobj()
            data = unpacker.decompress(data, self._bytes_left)
            require(unpacker.eof and not unpacker.unused_data)
        self._bytes_left -= len(data)
        require(self._bytes_left > 0)
        return Stream(entries, data)

    def _value(self, token: bytes) -> Value:
        if token == b"[":
            return [self._value(each) for each in iter(self._token, b"]")]
        if token == b"<<":
            items = [self._value(each) for each in iter(self._token, b">>")]
            entries = dict(zip(items[::2], items[1::2], strict=True))
            require(2 * len(entries) == len(items))
            return entries
        if token.startswith(b"<"):
            return bytes.fromhex(token[1:-1].decode())
        if token.startswith(b"("):
            return re.sub(rb"\\([0-7]{3}|.)", _unescape, token[1:-1])
        if token.startswith(b"/") or token in (b"true", b"false", b"null"):
            return token.decode()
        if token.endswith(b" 0 R"):
            return Reference(int(token.split()[0]))
        return Decimal(token.decode()) if b"." in token else int(token)

    def _table(self) -> dict[int, int]:
        listed = {}
        for first in iter(self._token, b"trailer"):
            for number in range(int(first), int(first) + int(self._token())):
                offset, generation, kind = self._token(), self._token(), self._token()
                if number:
                    require((generation, kind) == (b"00000", b"n") and number not in listed)
                    listed[number] = int(offset)
        return listed


def _unescape(match: re.Match[bytes]) -> bytes:
    return bytes([int(match[1], 8)]) if match[1].isdigit() else match[1]


def _index_of(stream: Stream) -> dict[int, int]:
    """Where a cross-reference stream says that each object starts."""
    del stream.entries["/Type"]
    require(stream.entries.pop("/W") == [1, 8, 2] and len(stream.data) < MOST_TOKENS)
    runs = stream.entries.pop("/Index")
    rows = iter(stream.data[at : at + 11] for at in range(0, len(stream.data), 11))
    listed = {}
    for first, count in zip(runs[::2], runs[1::2], strict=True):
        for number in range(first, first + count):
            row = next(rows)
            if number:
                require((row[0], row[9:]) == (1, b"\0\0") and number not in listed)
                listed[number] = int.from_bytes(row[1:9])
    require(next(rows, None) is None)
    return listed
