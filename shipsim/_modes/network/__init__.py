"""The network mode: SEIAR on a graph of passengers and crew."""

from shipsim._modes.network.mode import NetworkMode

MODE = NetworkMode()
