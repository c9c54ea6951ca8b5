"""`python -m graf2rdf`."""

from graf2rdf.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
