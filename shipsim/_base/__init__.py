"""What every other package stands on: errors, random streams, compiling and cores."""
