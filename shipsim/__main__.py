"""`python -m shipsim` is the `shipsim` command."""

from shipsim._cli import main

if __name__ == "__main__":
    main()
