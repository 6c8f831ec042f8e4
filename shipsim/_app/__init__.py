"""The local page. Each form is turned into ordinary commands, which run as processes."""
