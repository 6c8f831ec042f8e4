"""The crowd mode: walk once, and infect many times."""

from shipsim._modes.crowd.mode import CrowdMode

MODE = CrowdMode()
