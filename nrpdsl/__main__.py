"""`python -m nrpdsl`."""

from nrpdsl.cli import main

if __name__ == "__main__":
    main()
