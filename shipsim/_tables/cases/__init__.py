"""From a line list or a table of counts to one log of cases."""
