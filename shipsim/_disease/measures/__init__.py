"""The measures that can be taken on board, and the bridge from which a user's are ordered."""
