"""What the pages of a PDF show: their paint, their straight lines and their words."""
