"""What may follow the lab's signature: validation data and document timestamps, and nothing else.

Each update is held against the state before it. Every object in it must have a part in one of the
two, so nothing can ride along, not even an object that no page uses.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from asn1crypto import crl, ocsp, x509

from reports.signing.revisions import Reference, Revision, RevisionReader, Stream, Value, require

MOST_UPDATES = 100

# By their key in the store (ISO 32000-2, 12.8.4.3): the type, and how to tell it from other DER.
_KINDS = {
    "/Certs": (x509.Certificate, lambda found: found.not_valid_after),
    "/OCSPs": (ocsp.OCSPResponse, lambda found: found.response_data["produced_at"].native),
    "/CRLs": (crl.CertificateList, lambda found: found["tbs_cert_list"]["this_update"].native),
}
_HIDDEN_FIELD = {"/FT": "/Sig", "/Type": "/Annot", "/Subtype": "/Widget", "/F": 132}
_TIMESTAMP = {"/Type": "/DocTimeStamp", "/Filter": "/Adobe.PPKLite", "/SubFilter": "/ETSI.RFC3161"}
_FIELD_NAME = re.compile(rb"[\w -]{0,64}")
# With each update pyHanko renews the date of change, and adds its version to the producer.
_WRITER = re.compile(rb"(; )?pyHanko [\d.]{1,12}")
_XMP_DATE = re.compile(rb'(?<=ModifyDate=")[\d:.TZ+-]{1,40}(?=")')
_INFO_DATE = re.compile(rb"(D:[\dZ'+-]{1,24})?")


@dataclass(frozen=True)
class Update:
    start: int
    end: int
    validation_data: dict[str, int] | None
    """If the update changed the store: how many of each kind that now holds."""
    timestamp_at: tuple[int, int] | None
    """If it has a document timestamp: where the container starts and stops."""


def read_updates(pdf: bytes, container_at: int, signed_end: int) -> Iterator[Update]:
    """The updates after the signed part. Anything else there raises an exception."""
    # Signing rewrote every object that an update may touch, so the rest is never needed.
    reader = RevisionReader(pdf, pdf.rindex(b"%%EOF", 0, container_at) + len(b"%%EOF"))
    state = reader.read()
    require(state.end == signed_end)
    for _ in range(MOST_UPDATES):
        revision = reader.read()
        yield _Comparison(pdf, state, revision).update()
        if revision.end == len(pdf):
            return
        revision.objects = state.objects | revision.objects
        state = revision
    require(False)


class _Comparison:
    def __init__(self, pdf: bytes, before: Revision, update: Revision) -> None:
        self.pdf, self.before, self.revision = pdf, before, update
        self.unexplained = set(update.objects)

    def update(self) -> Update:
        old, new = self.before.trailer, self.revision.trailer
        require(_same(old, new, but={"/Size", "/Prev", "/ID"}) and new["/Size"] >= old["/Size"])
        require(new["/Prev"] == self.before.index_at)
        require(new["/ID"] == [old["/ID"][0], new["/ID"][1]] and len(new["/ID"][1]) <= 32)
        old_root, root = self._both(new["/Root"])
        require(_same(old_root, root, but={"/DSS"}))
        self._description(new["/Info"], root.get("/Metadata"))
        data = self._store(old_root.get("/DSS"), root.get("/DSS"))
        timestamp_at = self._timestamp(root["/AcroForm"])
        require((data or timestamp_at) and not self.unexplained)
        return Update(self.before.end, self.revision.end, data, timestamp_at)

    def _both(self, reference: Reference) -> tuple[Value, Value]:
        """An earlier object, before and after. The caller answers for the difference."""
        self.unexplained.discard(reference.number)
        old = self.before.objects[reference.number]
        return old, self.revision.objects.get(reference.number, old)

    def _new(self, reference: Reference) -> Value:
        """An object that this update adds, under a number that nothing had before."""
        require(reference.number >= self.before.trailer["/Size"])
        self.unexplained.discard(reference.number)
        return self.revision.objects[reference.number]

    def _new_or_kept(self, reference: Reference) -> Value:
        if reference.number in self.revision.objects:
            return self._new(reference)
        return self.before.objects[reference.number]

    def _description(self, info: Reference, metadata: Reference | None) -> None:
        if info.number in self.unexplained:
            old, new = self._both(info)
            require(_same(old, new, but={"/ModDate", "/Producer"}))
            require(_INFO_DATE.fullmatch(new.get("/ModDate", b"")))
            require(_plain(old["/Producer"]) == _plain(new["/Producer"]))
        if metadata and metadata.number in self.unexplained:
            old, new = self._both(metadata)
            require(old.entries == new.entries and _plain(old.data) == _plain(new.data))

    def _store(self, before: Reference | None, after: Reference | None) -> dict[str, int] | None:
        require(before in (None, after))
        if after is None:
            return None
        old, new = self._both(after) if before else ({}, self._new(after))
        if old == new:
            return None
        require(_same({}, new, but={*_KINDS, "/VRI", "/Type"}))
        require(new.get("/Type", "/DSS") == "/DSS")
        held = {kind: set(new.get(kind, [])) for kind in _KINDS}
        for kind, (structure, date_of) in _KINDS.items():
            require(held[kind] >= set(old.get(kind, [])))
            for stream in map(self._new_or_kept, held[kind]):
                require(isinstance(stream, Stream) and not stream.entries)
                require(date_of(structure.load(stream.data, strict=True)))
        # For each signature, which of these concern it.
        for digest, reference in new.get("/VRI", {}).items():
            require(re.fullmatch(r"/[0-9A-F]{40}", digest))
            for key, value in self._new_or_kept(reference).items():
                require(value == "/VRI" if key == "/Type" else set(value) <= held[f"{key}s"])
        return {kind: len(references) for kind, references in held.items()}

    def _timestamp(self, form: Reference) -> tuple[int, int] | None:
        old, new = self._both(form)
        if old == new:
            return None
        added = new["/Fields"][-1]
        require(new == old | {"/Fields": [*old["/Fields"], added]})
        field = self._new(added)
        require(_same(_HIDDEN_FIELD | {"/Rect": [0] * 4}, field, but={"/T", "/TU", "/P", "/V"}))
        require(all(_FIELD_NAME.fullmatch(field.get(key, b"")) for key in ("/T", "/TU")))
        old_page, page = self._both(field["/P"])
        require(page == old_page | {"/Annots": [*old_page["/Annots"], added]})
        signature = self._new(field["/V"])
        require(_same(_TIMESTAMP, signature, but={"/Contents", "/ByteRange"}))
        first, start, stop, rest = signature["/ByteRange"]
        require(first == 0 and self.before.end < start and stop + rest == self.revision.end)
        require(self.pdf[start:stop] == b"<%b>" % signature["/Contents"].hex().upper().encode())
        return start, stop


def _same(old: dict[str, Value], new: dict[str, Value], *, but: set[str]) -> bool:
    return all(old.get(key) == new.get(key) for key in (old.keys() | new.keys()) - but)


def _plain(description: bytes) -> bytes:
    return _XMP_DATE.sub(b"", _WRITER.sub(b"", description))
