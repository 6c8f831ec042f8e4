"""Sorting a drawing's shapes into decks, in metres, and joining the decks."""
