"""What a document may load: images that it carries itself, and the bundled font."""

from base64 import b64decode
from importlib.resources import files

from weasyprint.urls import URLFetcher, URLFetcherResponse

FONTS = files("font_source_sans_pro") / "files"
FACES = {
    "SourceSansPro-Regular.ttf": "font-weight: 400",
    "SourceSansPro-Semibold.ttf": "font-weight: 600",
    "SourceSansPro-It.ttf": "font-weight: 400; font-style: italic",
}

_IMAGE_TYPES = {f"data:{kind};base64": kind for kind in ("image/png", "image/jpeg")}


class RestrictedFetcher(URLFetcher):
    """Opens no connection and no file that a URL names."""

    def __init__(self) -> None:
        super().__init__(allowed_protocols=())

    def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
        scheme, _, name = url.partition(":")
        if scheme == "font" and name in FACES:
            return URLFetcherResponse(url, (FONTS / name).read_bytes())
        head, _, data = url.partition(",")
        if head in _IMAGE_TYPES:
            return URLFetcherResponse(url, b64decode(data), {"Content-Type": _IMAGE_TYPES[head]})
        raise ValueError("Documents load embedded PNG and JPEG images only.")
