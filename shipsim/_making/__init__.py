"""Drawing ships: the drafting tools, and the maker of a ship from its head count."""
