"""The parameters that a scenario can set, table by table, each with its default and limits."""
