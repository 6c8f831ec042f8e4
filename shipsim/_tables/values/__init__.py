"""From a column of text to numbers, days or times."""
