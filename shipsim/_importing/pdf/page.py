"""One page, in points from the lower left corner of what a viewer shows."""

from collections.abc import Iterator
from ctypes import c_float, c_int
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from shipsim._base.errors import InputError
from shipsim._importing.affine import affine, applied

MAX_POINTS = 1_000_000

_FINE = 1000
_CRISP = raw.FPDF_RENDER_NO_SMOOTHPATH | raw.FPDF_RENDER_NO_SMOOTHTEXT


class Page:
    """PDFium draws it, so crop boxes, clipping, forms and hidden layers count as in a viewer."""

    def __init__(self, page: pdfium.PdfPage, path: Path, number: int, name: str) -> None:
        self.handle, self.path, self.number, self.name = page, path, number, name
        self.size = np.array(page.get_size())
        self.from_user_space = self._view()
        self.paths: list[tuple[Any, np.ndarray]] = []
        self.texts: list[Any] = []
        self.pictures = 0
        members = (raw.FPDFPage_GetObject(page, i) for i in range(raw.FPDFPage_CountObjects(page)))
        self._sort(members, self.from_user_space)
        if sum(raw.FPDFPath_CountSegments(member) for member, _ in self.paths) > MAX_POINTS:
            raise InputError(
                f"{name} has more than {MAX_POINTS:,} points in its lines. Choose the pages of the "
                "deck plans with --pages, or save a copy without the artwork."
            )

    def _view(self) -> np.ndarray:
        x, y, corners = c_int(), c_int(), []
        width, height = (self.size.clip(1, 1e5) * _FINE).astype(int).tolist()
        for point in ((0, 0), (100, 0), (0, 100)):
            raw.FPDF_PageToDevice(self.handle, 0, 0, width, height, 0, *point, x, y)
            corners.append(np.array([x.value, height - y.value]) / _FINE)
        origin, along, up = corners
        return np.vstack([np.c_[(along - origin) / 100, (up - origin) / 100, origin], (0, 0, 1)])

    def _sort(self, members: Iterator[Any], outer: np.ndarray) -> None:
        for member in members:
            form = raw.FPDFPageObj_GetType(member)
            if form == raw.FPDF_PAGEOBJ_TEXT:
                self.texts.append(member)
            elif form == raw.FPDF_PAGEOBJ_IMAGE:
                raw.FPDFPageObj_SetIsActive(member, False)
                self.pictures += 1
            elif form == raw.FPDF_PAGEOBJ_PATH:
                self.paths.append((member, outer))
            elif form == raw.FPDF_PAGEOBJ_FORM:
                inside = range(raw.FPDFFormObj_CountObjects(member))
                found = (raw.FPDFFormObj_GetObject(member, i) for i in inside)
                self._sort(found, outer @ _matrix(member))

    def render(self, to_pixels: np.ndarray, size: Any, text: bool = False) -> np.ndarray:
        """Unblended colours by x and y, with no pictures."""
        for member in self.texts:
            raw.FPDFPageObj_SetIsActive(member, text)
        width, height = (max(int(side), 1) for side in np.ceil(size))
        bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRx)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        downward = affine(shift=(0, self.size[1])) @ np.diag([1, -1, 1])
        matrix = raw.FS_MATRIX(*(to_pixels @ downward)[:2].T.ravel())
        clip = raw.FS_RECTF(0, 0, width, height)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, self.handle, matrix, clip, _CRISP)
        for member in self.texts:
            raw.FPDFPageObj_SetIsActive(member, True)
        return np.ascontiguousarray(bitmap.to_numpy()[:, :, 2::-1].swapaxes(0, 1))

    @cached_property
    def segments(self) -> np.ndarray:
        """The two ends of every straight piece of a path, whether it shows or not."""
        found, x, y = [np.empty((0, 2, 2))], c_float(), c_float()
        for path, outer in self.paths:
            ends, last = [], (0.0, 0.0)
            for index in range(raw.FPDFPath_CountSegments(path)):
                segment = raw.FPDFPath_GetPathSegment(path, index)
                raw.FPDFPathSegment_GetPoint(segment, x, y)
                if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_LINETO:
                    ends.append((last, (x.value, y.value)))
                last = (x.value, y.value)
            if ends:
                found.append(applied(outer @ _matrix(path), ends))
        segments = np.concatenate(found)
        return segments[np.isfinite(segments).all(axis=(1, 2))]


def _matrix(member: Any) -> np.ndarray:
    raw.FPDFPageObj_GetMatrix(member, m := raw.FS_MATRIX())
    return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]])
