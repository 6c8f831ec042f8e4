"""The search for the cheapest measures that meet an aim."""
