"""The files of `ontology/`, `shapes/` and `sparql/`, wherever the package is installed."""

from pathlib import Path


def resource(name: str) -> Path:
    """The path of a shipped file or folder, such as `ontology/graf.ttl`."""
    package = Path(__file__).parent
    in_wheel = package / "data"
    return (in_wheel if in_wheel.is_dir() else package.parent) / name
