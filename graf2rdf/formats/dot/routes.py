"""The way of each edge: along from its source if need be, and straight down onto its target."""

from collections import defaultdict
from dataclasses import dataclass

from graf2rdf.formats.dot.layout import Box, Layout
from graf2rdf.model import Edge, Node

Point = tuple[float, float]
_ADJACENT = 15  # the most room between a box and one in the next row
_STRIP = 64


@dataclass(slots=True)
class Route:
    """Without `points`, Graphviz finds a way round the boxes.

    A `pointer` leads from one layer into the tree of another. A `faint` edge leads from a bar
    to a far token, which the width of the bar shows well enough.
    """

    edge: Edge
    source: Node
    target: Node
    pointer: bool = False
    faint: bool = False
    points: tuple[Point, ...] = ()


def routes(layout: Layout) -> list[Route]:
    """A route for each edge between drawn nodes."""
    scene, boxes = layout.scene, layout.boxes
    found: list[Route] = []
    near: list[Route] = []
    far: list[Route] = []
    for source in scene.nodes:
        over_a_tree = not layout.trees.isdisjoint(scene.foundations[source.layer])
        for edge in scene.graph.edges_from(source):
            if type(target := edge.target) is not Node or target not in boxes:
                continue
            above, under = boxes[source], boxes[target]
            route = Route(edge, source, target, over_a_tree and source.layer != target.layer)
            found.append(route)
            aside = above.bar and not above.left < under.x < above.right
            if scene.graph.roles[edge] == "pointsTo" or above.bottom <= under.top or aside:
                continue
            skips = above.bar and above.bottom - under.top > _ADJACENT
            route.faint = (
                skips
                and not route.pointer
                and (not scene.parts[target] or scene.is_sentence(source))
            )
            (far if skips and not route.faint else near).append(route)
    _fan_out(near, boxes)
    _thread(far, near, boxes)
    return found


def _drop(route: Route, x: float, boxes: dict[Node, Box]) -> None:
    above, end = boxes[route.source], (x, boxes[route.target].top)
    if above.left + 3 < x < above.right - 3:
        route.points = (x, above.y), end
    else:
        route.points = (above.x, above.y), (x, above.y), end


def _fan_out(near: list[Route], boxes: dict[Node, Box]) -> None:
    """Spread the edges that land on one box, so that arcs nest and do not cross."""

    def turn(route: Route) -> tuple[int, float]:
        above, under = boxes[route.source], boxes[route.target]
        side = 0 if above.bar else (above.x > under.x + 1) - (above.x < under.x - 1)
        return side, -side * above.y

    arriving: dict[Node, list[Route]] = defaultdict(list)
    for route in near:
        if route.faint:
            _drop(route, boxes[route.target].x, boxes)
        else:
            arriving[route.target].append(route)
    for target, group in arriving.items():
        step = min(6, (boxes[target].width - 8) / len(group))
        for place, route in enumerate(sorted(group, key=turn)):
            _drop(route, boxes[target].x + step * (place - (len(group) - 1) / 2), boxes)


def _thread(far: list[Route], near: list[Route], boxes: dict[Node, Box]) -> None:
    """Land each long edge where it hides behind the fewest boxes and lies on the fewest lines."""
    strips: dict[int, list[Box]] = defaultdict(list)

    def block(box: Box) -> None:
        for strip in range(int((box.left - 2) // _STRIP), int((box.right + 2) // _STRIP) + 1):
            strips[strip].append(box)

    def block_line(route: Route) -> None:
        (x, top), (_, bottom) = route.points[-2:]
        block(Box(x, (top + bottom) / 2, 5, top - bottom))

    for box in boxes.values():
        block(box)
    for route in near:
        if not route.faint:
            block_line(route)
    for route in sorted(far, key=lambda route: boxes[route.source].y - boxes[route.target].y):
        above, under = boxes[route.source], boxes[route.target]
        room = min(int(under.width / 2) - 3, 40)
        costs = []
        for offset in range(-room, room + 1):
            x = under.x + offset
            hits = sum(
                box.left - 2 < x < box.right + 2
                and box.top > under.top + 1
                and box.y < above.bottom
                for box in strips[int(x // _STRIP)]
            )
            costs.append((not above.left + 3 < x < above.right - 3, hits, abs(offset), x))
        _drop(route, min(costs)[-1], boxes)
        block_line(route)
