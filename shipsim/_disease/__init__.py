"""Infection on a walked ship: the risk rule, the outbreak, and the measures against them."""
