"""A second reading of GrAF that shares no code with the package: the judge of round trips."""

import json
import re
from collections import defaultdict
from xml.etree import ElementTree


def _local(name):
    return name.rpartition("}")[2]


def _attributes(element):
    return {_local(name): value for name, value in element.attrib.items()}


def _kids(element, *tags):
    return [child for child in element if _local(child.tag) in tags]


def _features(holder):
    pairs = []
    for feature in _kids(holder, "f", "feat"):
        said = _attributes(feature)
        value = next((said[key] for key in ("value", "v", "fVal") if key in said), feature.text)
        for child in feature:
            value = _features(child) if _local(child.tag) == "fs" else child.text or ""
        pairs.append((said.get("name", said.get("n")), value))
    return sorted(pairs, key=lambda pair: pair[0])


def _annotation(a, space, made_up):
    said = _attributes(a)
    id = said.get("id", "")
    id = "" if made_up and id.startswith(made_up) else id
    return id, said.get("label", ""), said.get("as", space), [_features(s) for s in _kids(a, "fs")]


def plain_layer(path):
    """What a layer file says, as dictionaries and lists."""
    noted = re.search(rb"<\?graf2rdf (.*?)\?>", path.read_bytes()[:100_000])
    made_up = json.loads(noted[1]).get("made_up") if noted else None
    root = ElementTree.parse(path).getroot()
    regions, links = {}, {}
    edges, annotations = defaultdict(list), defaultdict(list)
    for element in root:
        tag, said = _local(element.tag), _attributes(element)
        if tag == "region":
            regions[said["id"]] = said["anchors"].split()
        elif tag == "node":
            groups = (_attributes(link) for link in _kids(element, "link"))
            links[said["id"]] = [group.get("targets", group.get("to")).split() for group in groups]
            for group in _kids(element, "as"):
                annotations[said["id"]] += [_annotation(a, group.get("type"), None) for a in group]
        elif tag == "edge":
            edges[said["from"]].append((said["id"], said["to"]))
        elif tag == "a":
            owner = "graph" if said["ref"] == _attributes(root).get("id") else said["ref"]
            annotations[owner].append(_annotation(element, "", made_up))
        elif tag == "fs":
            annotations["graph"].append(("", "", "", [_features(element)]))
        elif tag in ("span", "struct"):
            number = len(regions) + 1
            id = said.get("id", f"n{number}")
            regions[f"r{number}"] = [
                said.get("start") or said["from"],
                said.get("end") or said["to"],
            ]
            links[id] = [[f"r{number}"]]
            holders = [(group.get("type"), fs) for group in _kids(element, "as") for fs in group]
            for space, holder in holders or [("", element)]:
                features = _features(holder)
                annotations[id].append(
                    ("", holder.get("type"), space, [features] if features else [])
                )
    header = defaultdict(list)
    for element in (e for part in _kids(root, "header", "graphHeader") for e in part.iter()):
        header[_local(element.tag)].append((_attributes(element), element.text))
    roots = [said.get("node.id", text) for said, text in header["root"]]
    needs = {
        (said.get("f.id") or said["type"]).removeprefix("f.") for said, _ in header["dependsOn"]
    }
    declared = header["annotationSpace"] + header["annotationSet"]
    spaces = {said.get("as.id") or said["name"] for said, _ in declared}
    return {
        "regions": regions,
        "links": links,
        "edges": dict(edges),
        "annotations": dict(annotations),
        "roots": roots + [root.get("root")] * ("root" in root.attrib),
        "dependencies": needs,
        "spaces": spaces | {a[2] for found in annotations.values() for a in found if a[2]},
    }


def plain_header(path):
    """All that a header says, but for its list of files."""
    return [
        (_local(e.tag), _attributes(e), (e.text or "").strip())
        for e in list(ElementTree.parse(path).getroot().iter())[1:]
        if _local(e.tag) not in ("primaryData", "annotation")
    ]
