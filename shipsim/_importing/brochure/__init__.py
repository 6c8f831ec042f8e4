"""From a brochure to a ship: its figures, their rooms on the walking grid, and their doors."""
