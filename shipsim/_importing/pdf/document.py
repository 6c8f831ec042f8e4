"""Opening a PDF, or saying why it cannot be read."""

from collections.abc import Collection, Iterator
from io import BytesIO
from pathlib import Path

import pypdfium2 as pdfium
from pypdfium2 import raw

from shipsim._base.errors import InputError
from shipsim._importing.pdf.limits import MAX_PAGES, damaged, require_readable
from shipsim._importing.pdf.page import Page

_TAIL_BYTES = 4096


def read_pages(path: Path, data: bytes, numbers: Collection[int] = ()) -> Iterator[Page]:
    """The pages with these numbers, or all of them."""
    if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-_TAIL_BYTES:]:
        raise damaged(path, "it is cut short")
    try:
        document = pdfium.PdfDocument(data)
        if len(document) > MAX_PAGES:
            raise InputError(
                f"{path} has {len(document):,} pages, and the limit is {MAX_PAGES}. Save a copy "
                "with only the pages of the deck plans."
            )
        if max(numbers, default=0) > len(document):
            raise InputError(f"--pages: {path} has only {len(document)} page(s).")
        chosen = sorted(numbers or range(1, len(document) + 1))
        # A copy has its index mended, and is not encrypted.
        document.save(copy := BytesIO(), flags=raw.FPDF_REMOVE_SECURITY)
        require_readable(path, copy, chosen)
        for number in chosen:
            name = f"{path.name}, page {number}" if len(document) > 1 else path.name
            yield Page(document[number - 1], path, number, name)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(
                f"{path} is locked. Open it with its password, and save a copy without one."
            ) from None
        raise damaged(path, "its pages cannot be found") from None
