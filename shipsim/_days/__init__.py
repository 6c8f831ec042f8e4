"""The library of walked days, from which outbreaks read who met whom, and who was where."""
