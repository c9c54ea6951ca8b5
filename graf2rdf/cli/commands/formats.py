"""List the formats, whether each is read or written, and their settings."""

from argparse import ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    """It has no options."""


def run(given: Namespace) -> int:
    from graf2rdf.formats import table

    rows = [("FORMAT", "READ", "WRITE", "EXTENSIONS", "")]
    for format in table().values():
        can = ["yes" if part else "-" for part in (format.reader, format.writer)]
        rows.append((format.name, can[0], can[1], " ".join(format.extensions), format.description))
        rows += [("", "", "", "", f"  --set {k}=...  {v}") for k, v in format.settings.items()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0
