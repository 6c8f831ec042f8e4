"""From one deck's shapes to its rooms, doors and furniture."""
