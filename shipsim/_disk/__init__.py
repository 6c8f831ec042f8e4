"""Files: reading users' text, writing so that nothing is lost, and what comes bundled."""
