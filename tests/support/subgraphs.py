"""Frequent subgraphs by brute force: every connected set of arrows, in every numbering."""

from collections import defaultdict
from itertools import permutations


def form(labels, arrows, order):
    place = {node: at for at, node in enumerate(order)}
    numbered = sorted((place[a], label, place[b]) for a, label, b in arrows)
    return tuple(labels[node] for node in order), tuple(numbered)


def least_form(labels, arrows):
    return min(form(labels, arrows, order) for order in permutations(range(len(labels))))


def brute_force(labels, arrows, min_support, max_size):
    """The support of each frequent pattern, by its least form."""
    touching = defaultdict(set)
    for arrow in arrows:
        if arrow[0] != arrow[2]:
            touching[arrow[0]].add(arrow)
            touching[arrow[2]].add(arrow)
    players = defaultdict(lambda: defaultdict(set))
    level = {frozenset([arrow]) for some in touching.values() for arrow in some}
    while level:
        larger = set()
        for subgraph in level:
            nodes = {node for a, _, b in subgraph for node in (a, b)}
            forms = [(form(labels, subgraph, order), order) for order in permutations(nodes)]
            least = min(forms)[0]
            for order in (order for own, order in forms if own == least):
                for part, node in enumerate(order):
                    players[least][part].add(node)
            larger.update(
                subgraph | {arrow}
                for node in nodes
                for arrow in touching[node] - subgraph
                if len(nodes | {arrow[0], arrow[2]}) <= max_size
            )
        level = larger
    supports = {pattern: min(map(len, parts.values())) for pattern, parts in players.items()}
    return {pattern: support for pattern, support in supports.items() if support >= min_support}
