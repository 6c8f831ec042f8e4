"""The tables that users bring, each with its own columns and checks."""
