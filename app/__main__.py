"""`python -m app` is `mhzpop`."""

from app.cli import main

if __name__ == "__main__":
    main(prog_name="mhzpop")
