"""Stands in for WeasyPrint, whose loading would take much of a short process's time."""

import re
from io import BytesIO

SIZE = 25_000


def written(html, *_):
    """A PDF of a little over SIZE bytes with the page's plain words."""
    from pypdf import PdfWriter
    from pypdf.generic import DictionaryObject, NameObject, StreamObject

    words = " ".join(re.findall(r"[\w-]+", re.sub(r"<[^>]*>", " ", html), re.ASCII))
    content, writer, file = StreamObject(), PdfWriter(), BytesIO()
    content.set_data(f"BT /F 9 Tf ({words[:5000]}) Tj ET".ljust(SIZE).encode())
    page = writer.add_blank_page(595, 842)
    page.replace_contents(content)
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    font = DictionaryObject({NameObject(key): NameObject(name) for key, name in font.items()})
    page["/Resources"][NameObject("/Font")] = DictionaryObject({NameObject("/F"): font})
    writer.write(file)
    return file.getvalue()
