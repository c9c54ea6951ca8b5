"""Unification and subsumption of feature structures (ISO 24610-1)."""

from contextlib import suppress

from graf2rdf.model.scheme import Scheme
from graf2rdf.model.unification.solving import Solver
from graf2rdf.model.unification.translation import to_graph, to_value
from graf2rdf.model.unification.vertices import Clash, Conflict, Vertex, merge
from graf2rdf.model.values import Value

__all__ = ["Clash", "Conflict", "subsumes", "unify"]


def unify(first: object, *others: object, scheme: Scheme | None = None) -> Value:
    """The most general value that says all that the given ones say. They stay as they are.

    Takes feature structures, any other values, or plain Python ones. The classes of `scheme`
    order the types of structures. Raises Clash if the values contradict each other.

    >>> unify({"pos": "NN"}, {"lemma": "key"}).features
    [('lemma', 'key'), ('pos', 'NN')]
    """
    solver, root = Solver(scheme), Vertex()
    merge([(root, to_graph(value, solver.solve)) for value in (first, *others)])
    return to_value(solver.solve(root))


def subsumes(general: object, specific: object, *, scheme: Scheme | None = None) -> bool:
    """Whether `specific` says all that `general` says.

    >>> subsumes({"pos": "NN"}, {"pos": "NN", "lemma": "key"})
    True
    """
    solver = Solver(scheme)
    try:
        narrow = solver.solve(to_graph(specific, solver.solve))
    except Clash:
        return True  # a contradiction says everything
    with suppress(Clash):
        return solver.subsumes(solver.solve(to_graph(general, solver.solve)), narrow)
    return False
