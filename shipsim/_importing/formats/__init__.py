"""The first step of an import: a file of any format becomes a drawing."""
