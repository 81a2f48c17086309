"""The only way by which a document reaches a stylesheet or a picture."""

import mimetypes
from collections.abc import Mapping
from pathlib import Path

from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse


class OwnFilesFetcher(URLFetcher):
    """Serves `asset:css/pdf.css` from the static folder and `upload:NAME` from memory.

    Anything else stops the rendering. WeasyPrint's own fetcher would read any file or address,
    and carry on with a warning when it could not.
    """

    def __init__(self, static: Path, uploads: Mapping[str, bytes]) -> None:
        super().__init__()
        self.static = static.resolve()
        self.uploads = uploads
        self.refused: list[str] = []

    def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
        scheme, _, name = url.partition(":")
        body = None
        if scheme == "upload":
            body = self.uploads.get(name)
        elif scheme == "asset":
            body = self._asset(name)
        if body is None:
            self.refused.append(url)
            raise FatalURLFetchingError(url)
        content_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
        return URLFetcherResponse(url, body, {"Content-Type": content_type})

    def _asset(self, name: str) -> bytes | None:
        path = (self.static / name).resolve()
        return path.read_bytes() if path.is_relative_to(self.static) and path.is_file() else None
