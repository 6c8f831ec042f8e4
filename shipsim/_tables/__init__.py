"""Users' tables: one reader for CSV, TSV and workbooks, and the formats built on it."""

from shipsim._tables.manifest import ManifestRow, read_manifest
from shipsim._tables.schedule import ScheduleRow, read_schedule
from shipsim._tables.table import Rows

__all__ = ["ManifestRow", "Rows", "ScheduleRow", "read_manifest", "read_schedule"]
