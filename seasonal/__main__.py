"""`python -m seasonal`."""

from seasonal.cli import main

if __name__ == "__main__":
    main()
