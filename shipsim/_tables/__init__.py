"""Users' tables: one reader for CSV, TSV and workbooks, and the formats built on it."""
