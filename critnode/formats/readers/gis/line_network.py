"""From layers of lines and points to a network: lines meet at their named ends, or where their ends lie."""

import math
import statistics
from collections import Counter
from itertools import chain

from critnode.formats.readers import evidence, limits
from critnode.formats.readers.attribute_names import Attributes, words
from critnode.formats.readers.column_words import find_column, id_columns, named_pairs
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.evidence import CERTAIN, Candidate, Link
from critnode.formats.readers.gis import geometry
from critnode.formats.readers.gis.geometry import Feature, Layer, Point
from critnode.formats.readers.gis.junctions import Junctions
from critnode.formats.readers.limits import quoted
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.json_values import id_text
from critnode.model.errors import FormatError
from critnode.model.numbers import counted

ALL_LAYERS = "all"
#: As shares of a typical line's length: a gap that is only rounding, and one that is worth a note.
_ROUNDING, _NEAR = 1e-6, 0.02


def read(layers: list[Layer], source: Source) -> Draft:
    draft = Draft(source)
    lines, degrees = _lines(layers, source)
    points = [f for layer in layers for f in layer.features if f.parts and len(f.parts[0]) == 1]
    if degrees and all(abs(x) <= 360 and abs(y) <= 90 for f in lines for part in f.parts for x, y in part):
        draft.degrees = True
    if ends := _named_ends(lines, source):
        unused = _join_by_name(draft, lines, points, *ends)
        for feature in (f for layer in layers for f in layer.features if not f.parts):
            u, v = (id_text(feature.attributes.pop(key, None)) for key in ends)
            if u and v:
                draft.edge(u, v, feature.attributes, feature.line)
    else:
        unused = _join_by_place(draft, lines, points)
    if unused:
        source.notes.append(f"Left out {counted(unused, 'point')} at which no line ends.")
    return draft


def _lines(layers: list[Layer], source: Source) -> tuple[list[Feature], bool]:
    """Those of the layer that was asked for, or of all layers if they meet."""
    found = {layer.name: [f for f in layer.features if f.parts and len(f.parts[0]) > 1] for layer in layers}
    found = {name: lines for name, lines in found.items() if lines}
    if not found:
        raise FormatError("The map holds no lines; open the layer of pipes, cables, roads or rivers.")
    asked, every = source.options.layer, list(chain.from_iterable(found.values()))
    if asked not in (None, ALL_LAYERS, *found) and "" not in found:
        raise FormatError(
            f"No layer of lines is named {asked!r}; choose from {', '.join(map(quoted, found))}."
        )
    if asked is None and len(found) > 1:
        each = [
            Candidate(f"the layer {quoted(name)}", {"layer": name}, _spans(lines), CERTAIN)
            for name, lines in found.items()
        ]
        whole = Candidate("all layers together", {"layer": ALL_LAYERS}, _spans(every))
        if (
            evidence.count(whole.links).components
            > sum(evidence.count(c.links).components for c in each) - len(each) + 1
        ):
            raise evidence.tie([*each[:3], whole])
        source.notes.append(f"Joined the layers {', '.join(map(quoted, found))} (option layer).")
    degrees = all(layer.degrees for layer in layers if layer.name in found)
    return found.get(str(asked), every), degrees


def _spans(lines: list[Feature]) -> list[Link]:
    return [(part[0], part[-1]) for f in lines for part in f.parts]


def _named_ends(lines: list[Feature], source: Source) -> tuple[str, str] | None:
    """Two attributes that name the ends; ranges of house numbers and the like would tear the map apart."""
    keys, options = list(dict.fromkeys(key for f in lines for key in f.attributes)), source.options
    if options.source is not None and options.target is not None:
        return keys[find_column(options.source, keys)], keys[find_column(options.target, keys)]
    if options.tolerance is not None:
        return None
    drawn = evidence.count(_spans(lines))
    for ends in named_pairs(keys):
        pair = keys[ends.source], keys[ends.target]
        links = [(id_text(f.attributes.get(pair[0])), id_text(f.attributes.get(pair[1]))) for f in lines]
        named = evidence.count([link for link in links if all(link)])
        plain = not ends.weak and (len(words(pair[0]).split()) == 1 or id_columns([pair[0]]))
        if 2 * (named.edges + named.repeats) >= len(lines) and (
            plain or (named.components <= drawn.components and named.nodes > named.edges / 2)
        ):
            return pair
    return None


def _join_by_name(draft: Draft, lines: list[Feature], points: list[Feature], first: str, second: str) -> int:
    """Returns how many points are no nodes. An end without a name takes the name of its place."""
    names = [[id_text(f.attributes.pop(key, None)) for key in (first, second)] for f in lines]
    shapes = [list(chain.from_iterable(f.parts)) for f in lines]
    at: dict[Point, str] = {}
    for pair, shape in zip(names, shapes, strict=True):
        at.update((place, name) for name, place in zip(pair, (shape[0], shape[-1]), strict=True) if name)
    places: dict[str, Counter[Point]] = {}
    for feature, pair, shape in zip(lines, names, shapes, strict=True):
        ends = shape[0], shape[-1]
        u, v = (
            name or at.get(place) or f"{place[0]} {place[1]}" for name, place in zip(pair, ends, strict=True)
        )
        for name, own in ((u, 0), (v, 1)):
            # A line may be drawn against its names, so a node is where most of its lines have an end.
            places.setdefault(name, Counter()).update({ends[own]: 3, ends[1 - own]: 2})
        draft.edge(u, v, _shaped(feature.attributes, shape, draft.degrees), feature.line)
    place = {name: votes.most_common(1)[0][0] for name, votes in places.items()}
    for u, v, *_ in draft.edges:
        for leaf, other in ((u, v), (v, u)):
            if place[leaf] == place[other] and places[leaf].total() == 5:
                place[leaf] = places[leaf].most_common()[-1][0]
    draft.nodes = {name: {"x": x, "y": y} for name, (x, y) in place.items()}
    keys = list(dict.fromkeys(key for f in points for key in f.attributes))
    keys = [*(keys[i] for i in id_columns(keys)), *keys][:30]
    key = max(
        keys, key=lambda k: len(place.keys() & {id_text(f.attributes.get(k)) for f in points}), default=""
    )
    named = {id_text(f.attributes.get(key)) for f in points} & place.keys()
    located = {point: name for name, point in place.items()}
    unused = 0
    for feature in points:
        x, y = feature.parts[0][0]
        node = (
            id_text(feature.attributes.get(key))
            if 2 * len(named) >= min(len(points), len(place))
            else located.get((x, y))
        )
        if node in draft.nodes:
            draft.nodes[node] |= feature.attributes | {"x": x, "y": y}
        else:
            unused += 1
    return unused


def _join_by_place(draft: Draft, lines: list[Feature], points: list[Feature]) -> int:
    """Returns how many points are no nodes. A node is numbered, unless a point there has a name."""
    shapes = [part for f in lines for part in f.parts]
    typical = statistics.median(geometry.length(shape, False) for shape in shapes)
    tolerance = draft.source.options.tolerance
    junctions = Junctions(_ROUNDING * typical if tolerance is None else tolerance)
    links = [(junctions.add(shape[0]), junctions.add(shape[-1])) for shape in shapes]
    nodes: list[Attributes] = [{"x": x, "y": y} for x, y in junctions.places]
    unused = 0
    for feature in points:
        if (k := junctions.find(feature.parts[0][0])) is None:
            unused += 1
        else:
            nodes[k] = feature.attributes | nodes[k]
    ids = _ids(nodes)
    draft.nodes = dict(zip(ids, nodes, strict=True))
    ends = iter(links)
    copied = sum(len(f.attributes) * (len(f.parts) - 1) for f in lines)
    limits.check_borne_out(copied, "values", len(draft.source.data), 20)
    for feature in lines:
        whole = sum(geometry.length(part, False) for part in feature.parts)
        for part, (u, v) in zip(feature.parts, ends, strict=False):
            attributes = dict(feature.attributes)
            for key, value in attributes.items():
                if (
                    len(feature.parts) > 1
                    and whole
                    and key.lower() == "length"
                    and isinstance(value, int | float)
                ):
                    attributes[key] = value * geometry.length(part, False) / whole
            draft.edge(ids[u], ids[v], _shaped(attributes, part, draft.degrees), feature.line)
    if (parts := evidence.count(links).components) > 1:
        _note_gaps(draft, shapes, junctions, parts, _NEAR * typical)
    return unused


def _ids(nodes: list[Attributes]) -> list[str]:
    keys = list(dict.fromkeys(chain.from_iterable(nodes)))
    for i in id_columns(keys):
        names = [id_text(node.get(keys[i])) for node in nodes]
        if len(taken := set(names) - {""}) == len(names) - names.count(""):
            numbers = (text for k in range(1, 2 * len(nodes) + 1) if (text := str(k)) not in taken)
            return [name or next(numbers) for name in names]
    return [str(k) for k in range(1, len(nodes) + 1)]


def _note_gaps(
    draft: Draft, shapes: list[list[Point]], junctions: Junctions, parts: int, near: float
) -> None:
    """Why lines that look joined on a map fall into several components."""
    wider = Junctions(max(near, junctions.tolerance))
    if evidence.count([(wider.add(shape[0]), wider.add(shape[-1])) for shape in shapes]).components < parts:
        gap = max(math.dist(place, wider.places[wider.add(place)]) for place in junctions.places)
        draft.notes.append(
            f"Some ends miss each other by up to {gap:.3g} in the map's units, "
            "and were not joined (option tolerance)."
        )
    if inner := {k for shape in shapes for place in shape[1:-1] if (k := junctions.find(place)) is not None}:
        draft.notes.append(
            f"At {counted(len(inner), 'place')} a line ends in the middle of another, "
            "and was not joined to it; split the lines there, as QGIS does with Split with lines."
        )


def _shaped(attributes: Attributes, shape: list[Point], degrees: bool) -> Attributes:
    if not any(key.lower() == "length" for key in attributes):
        attributes["length"] = float(f"{geometry.length(shape, degrees):.7g}")
    return attributes | ({"bends": shape[1:-1]} if len(shape) > 2 else {})
