"""Layers of linguistic annotation over one text, as one RDF graph and back, without loss."""

__version__ = "0.1.0"

# The public API. Each name is imported on first use, so that the command line starts fast.
_PUBLIC = {
    "corpus.conversion": "convert read walk write",
    "corpus.running": "Listener Summary",
    "model": (
        "Annotation Binary Collection Default Document DocumentGraph Edge FeatureStructure Header "
        "Layer Missing Node Numeric Region Scheme Shared Space Symbol Typed canonical"
    ),
    "problems": "DataError DataWarning Problem UsageError",
    "rdf.graphs": "from_graph to_graph",
    "rdf.schemes": "load_scheme",
}
_HOMES = {name: module for module, names in _PUBLIC.items() for name in names.split()}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from graf2rdf.corpus.conversion import convert as convert
    from graf2rdf.corpus.conversion import read as read
    from graf2rdf.corpus.conversion import walk as walk
    from graf2rdf.corpus.conversion import write as write
    from graf2rdf.corpus.running import Listener as Listener
    from graf2rdf.corpus.running import Summary as Summary
    from graf2rdf.model import *  # noqa: F403
    from graf2rdf.problems import DataError as DataError
    from graf2rdf.problems import DataWarning as DataWarning
    from graf2rdf.problems import Problem as Problem
    from graf2rdf.problems import UsageError as UsageError
    from graf2rdf.rdf.graphs import from_graph as from_graph
    from graf2rdf.rdf.graphs import to_graph as to_graph
    from graf2rdf.rdf.schemes import load_scheme as load_scheme
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
