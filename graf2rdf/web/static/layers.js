// The text, layers and elements of a document, loaded as they are needed.
// An element's key is "layer:id". From here on, offsets count UTF-16 units.
"use strict";

const source = { text: "", offsets: new Offsets("") };
const layers = new Map(settings.layers.map((layer) => [layer.key, { ...layer, census: {} }]));
const elements = new Map();
const incoming = new Map();

const TAGS = ["upos", "msd", "pos", "POS", "xpos", "PosValue", "category", "tag"];
const NAMES = ["rel_type", "FE", "frameName", "roleset", "role", "constituentType"];

class Item {
  constructor(layer, [reference, classes, label, space, points, features, links]) {
    const keyOf = (name) => (name.includes(":") ? name : `${layer.key}:${name}`);
    Object.assign(this, { layer, label, space, points, features, key: keyOf(reference) });
    this.classes = classes.split(" ");
    this.links = links.map(([role, target]) => [role, keyOf(target)]);
    this.cover = coverOf(points);
  }

  is(name) {
    return this.classes.includes(name);
  }

  feature(names) {
    const values = names.map((name) => this.features.find(([key]) => key === name)?.[1]);
    return values.find((value) => value && value !== "_");
  }

  /** The few letters that tell most about it. */
  get caption() {
    if (this.is("Token")) return this.feature(TAGS) ?? (this.label || "token");
    if (this.is("Chunk") && this.space === "chunk") return "chunk";
    return this.feature(NAMES) ?? (this.label || this.space || this.id);
  }

  get id() {
    return decodeURIComponent(this.key.split(":")[1]);
  }

  get iri() {
    return `${settings.iri}/${this.key.replace(":", "#")}`;
  }

  /** The loaded elements that it leads to in that role. */
  targets(role) {
    const keys = this.links.filter((link) => link[0] === role);
    return keys.map((link) => elements.get(link[1])).filter(Boolean);
  }

  /** Where it is shown: a dependency at its dependent, and an edge at its source. */
  get place() {
    if (this.cover.length) return this.cover;
    return (this.targets("dependent")[0] ?? this.targets("from")[0])?.cover ?? [];
  }

  get start() {
    return this.place[0]?.[0] ?? Infinity;
  }

  get end() {
    return this.place.at(-1)?.[1] ?? -Infinity;
  }
}

/** The pairs of offsets that lie in the text, cut at its end. */
function coverOf(points) {
  const cover = [];
  for (let at = 0; at + 1 < points.length; at += 2) {
    const [start, end] = [points[at], points[at + 1]].map((n) => source.offsets.toUnits(n));
    if (source.text && 0 <= start && start <= end && start <= source.text.length) {
      cover.push([start, Math.min(end, source.text.length)]);
    }
  }
  return cover;
}

const wordsOf = (cover) => flattened(cover.map((piece) => source.text.slice(...piece)).join(" … "));
const layerOf = (key) => layers.get(key.split(":")[0]);

/** The items of a layer's view, which is "nodes" or "others". */
function load(layer, view = "nodes") {
  layer.views ??= {};
  return data(layer[view]).then((rows) => (layer.views[view] ??= take(layer, rows)));
}

function take(layer, rows) {
  return rows.map((row) => {
    const item = new Item(layer, row);
    // A merged node is in several layers, and its home layer speaks for it.
    if (!elements.has(item.key) || layerOf(item.key) === layer) elements.set(item.key, item);
    for (const [role, key] of item.links) {
      if (role === "mergedFrom") elements.set(key, item);
      else if (incoming.has(key)) incoming.get(key).push([role, item]);
      else incoming.set(key, [[role, item]]);
    }
    return item;
  });
}

/** Load the layers that the items lead to in these roles. */
function loadTargets(items, roles) {
  const wanted = new Set();
  for (const item of items) {
    for (const [role, key] of item.links) {
      if (roles.includes(role) && !elements.has(key)) wanted.add(layerOf(key));
    }
  }
  return Promise.all([...wanted].filter(Boolean).map((layer) => load(layer)));
}

/** What a layer shows in the text: its nodes, or without any, its regions and edges. */
async function shownItems(layer) {
  const items = await load(layer, layer.census.Node ? "nodes" : "others");
  await loadTargets(items, ["head", "dependent", "from"]);
  return items;
}

/** The element with this key, or that of its owner if it names a part such as a value. */
async function find(key) {
  const owner = key.split("/")[0];
  const layer = layerOf(owner);
  for (const view of layer ? ["nodes", "others"] : []) {
    if (!elements.has(owner)) await load(layer, view);
  }
  if (layer && !elements.has(owner)) {
    // A merge may have absorbed it into an element of another layer.
    await Promise.all([...layers.values()].filter((l) => l.census.Node).map((l) => load(l)));
  }
  return elements.get(owner);
}

/** How many levels of its own layer lie under a node. */
function heightOf(item, depth = 0) {
  if (item.height === undefined) {
    item.height = 0; // which also ends a cycle
    for (const child of depth < 200 ? item.targets("child") : []) {
      if (child.layer !== item.layer) continue;
      item.height = Math.max(item.height, heightOf(child, depth + 1) + 1);
    }
  }
  return item.height;
}
