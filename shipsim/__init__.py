"""Agent-based simulation of crowd flow and infection on ships."""
