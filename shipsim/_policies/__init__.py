"""The measures that can be taken on board."""
