"""``python -m apexbatch``."""

from apexbatch.cli import main

if __name__ == "__main__":
    main()
