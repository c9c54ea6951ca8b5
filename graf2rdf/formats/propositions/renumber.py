"""Finds the trees of a file whose numbers are off, as they are where markup trees were dropped.

MASC's GrAF has no trees for turns and headers, which its PropBank files count.
"""

from bisect import bisect_left
from collections import defaultdict

from graf2rdf.formats.alignment.matching import rising
from graf2rdf.formats.propositions.build import check_predicate, resolve, word_of
from graf2rdf.formats.propositions.lines import Proposition, UnfitError
from graf2rdf.formats.ptb.forest import Forest

_ENOUGH = 3  # lines with other numbers; fewer are more likely slips
_MOST_TRIED = 50
_STEM = 3


def renumber(propositions: list[Proposition], forest: Forest) -> dict[int, int] | None:
    """The place in the forest of each numbered tree that can be found. None if the numbers hold."""
    groups: dict[int, list[Proposition]] = defaultdict(list)
    for proposition in sorted(propositions, key=lambda proposition: proposition.tree):
        groups[proposition.tree].append(proposition)
    anchors = rising(_certain(groups, forest))
    if sum(len(groups[stated]) for stated, found in anchors if stated != found) < _ENOUGH:
        return None
    places = dict(anchors)
    before = (-1, -1)
    for stated, group in groups.items():
        if stated not in places:
            later = bisect_left(anchors, (stated, 0))
            after = anchors[later] if later < len(anchors) else None
            between = range(before[1] + 1, after[1] if after else len(forest.trees))
            # Between the two shifts of its neighbours, if there is a tree that fits.
            shifts = [pair[1] - pair[0] for pair in (before, after or (stated, between.stop))]
            near = [tree for tree in between if min(shifts) <= tree - stated <= max(shifts)]
            found = [tree for tree in near[:_MOST_TRIED] if _fits(group, forest, tree)]
            if len(found) != 1:
                continue
            places[stated] = found[0]
        before = (stated, places[stated])
    return places


def _certain(groups: dict[int, list[Proposition]], forest: Forest) -> list[tuple[int, int]]:
    """The numbers for which just one tree has a lemma at its terminal and fits all the lines."""
    trees_with: dict[tuple[int, str], list[int]] = defaultdict(list)
    for tree, top in enumerate(forest.trees):
        for terminal, node in enumerate(forest.terminals(top)):
            trees_with[terminal, word_of(node, forest)[:_STEM].casefold()].append(tree)
    pairs = []
    for stated, group in groups.items():
        keys = ((p.terminal, p.columns["lemma"][:_STEM].casefold()) for p in group)
        tried = {tree for key in keys for tree in trees_with.get(key, ())}
        if len(tried) <= _MOST_TRIED:
            found = [tree for tree in tried if _fits(group, forest, tree)]
            pairs += [(stated, found[0])] if len(found) == 1 else []
    return pairs


def _fits(group: list[Proposition], forest: Forest, tree: int) -> bool:
    """A pointer names the first terminal of its node, which shows most terminals that are off."""
    for proposition in group:
        try:
            targets = resolve(proposition, forest, tree)
        except UnfitError:
            return False
        if check_predicate(proposition, forest, tree):
            return False
        terminals = forest.terminals(forest.trees[tree])
        for argument, nodes in targets:
            for pointer, node in zip(argument.pointers, nodes, strict=True):
                first = next(n for n in forest.walk(node) if not forest.children(n))
                if first is not terminals[pointer.terminal]:
                    return False
    return True
