"""pandapower networks, from to_json or to_excel. The tables are read as data; nothing in them is run."""

import json
import re
from collections.abc import Callable
from itertools import combinations
from typing import Any

from critnode.formats.readers.attribute_names import Attributes
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.gis.geometry import Point, from_geojson, point
from critnode.formats.readers.source import Source
from critnode.formats.readers.syntax.json_values import id_text, load
from critnode.model.errors import FormatError
from critnode.model.numbers import counted

#: A table's rows by their index.
Rows = dict[str, Attributes]
#: The tables of branches: the columns of their buses, and the letter by which a switch refers to them.
_BRANCHES = {
    "line": (("from_bus", "to_bus"), "l"),
    "trafo": (("hv_bus", "lv_bus"), "t"),
    "trafo3w": (("hv_bus", "mv_bus", "lv_bus"), "t3"),
    "impedance": (("from_bus", "to_bus"), ""),
    "tcsc": (("from_bus", "to_bus"), ""),
    "dcline": (("from_bus", "to_bus"), ""),
}
_KEPT = ("length_km", "std_type", "r_ohm_per_km", "x_ohm_per_km", "max_i_ka", "sn_mva", "vn_kv", "zone")


def recognise(source: Source) -> bool:
    if source.is_workbook:
        from critnode.formats.readers.tabular.workbook import Workbook

        return {"bus", "parameters"} <= set(Workbook(source).names)
    return source.head.startswith("{") and bool(re.search(r'"_class"\s*:\s*"pandapowerNet"', source.text))


def read(source: Source) -> Draft:
    try:
        return _network(_sheets(source) if source.is_workbook else _frames(source), source)
    except FormatError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        raise FormatError(
            "These are not the tables of a pandapower network; save it again with to_json."
        ) from None


def _frames(source: Source) -> Callable[[str], Rows]:
    net = _parsed(load(source)["_object"])

    def table(name: str) -> Rows:
        if name not in net:
            return {}
        frame = _parsed(net[name]["_object"])
        if net[name].get("orient", "split") == "columns":
            return {
                index: {key: frame[key][index] for key in frame} for index in next(iter(frame.values()), ())
            }
        return _rows(frame["columns"], frame["index"], frame["data"])

    return table


def _sheets(source: Source) -> Callable[[str], Rows]:
    from critnode.formats.readers.tabular.workbook import Workbook

    book = Workbook(source)

    def table(name: str) -> Rows:
        filled = [row for row in (book.cells(name) if name in book.names else []) if row.count("") < len(row)]
        header, *rows = filled or [[]]
        if any(not isinstance(row[0], int | float) for row in rows):
            raise FormatError(f"The sheet {name} has rows without an index; save it again with to_excel.")
        return _rows(header[1:], [row[0] for row in rows], [row[1:] for row in rows])

    return table


def _parsed(value: Any) -> Any:
    return json.loads(value) if isinstance(value, str) else value


def _rows(columns: list[str], index: list[Any], data: list[list[Any]]) -> Rows:
    return {
        id_text(key): {name: x for name, x in zip(columns, row, strict=True) if x not in (None, "")}
        for key, row in zip(index, data, strict=True)
    }


def _network(table: Callable[[str], Rows], source: Source) -> Draft:
    draft, buses, places = Draft(source), table("bus"), table("bus_geodata")
    for index, bus in _working(buses).items():
        place = _shape(bus, places.get(index, {}))
        where = dict(zip("xy", place[0], strict=True)) if place else {}
        draft.node(index, _kept(bus) | {"label": id_text(bus.get("name")), "load": 0} | where)
    if idle := buses.keys() - draft.nodes.keys():
        source.notes.append(
            f"Left out {counted(len(idle), 'node')} whose bus is not in service (first {min(idle)})."
        )
    for load_ in (*_working(table("load")).values(), *_working(table("asymmetric_load")).values()):
        if bus := draft.nodes.get(id_text(load_["bus"]), {}):
            power = sum(load_.get(key, 0) for key in ("p_mw", "p_a_mw", "p_b_mw", "p_c_mw"))
            bus["load"] = round(bus["load"] + power * load_.get("scaling", 1), 12)
    feeding = [
        *_working(table("ext_grid")).values(),
        *(x for x in _working(table("gen")).values() if x.get("slack")),
    ]
    draft.sources = [name for row in feeding if (name := id_text(row["bus"])) in draft.nodes]
    draft.root = next(iter(draft.sources), None)

    def add(u: str, v: str, kind: str, index: str, row: Attributes, works: bool, bends: list[Point]) -> None:
        link = {
            "name": id_text(row.get("name")) or f"{kind} {index}",
            "type": kind,
            "length": row.get("length_km", 0),
        }
        if u not in idle and v not in idle:
            edges = draft.edges if works else draft.out_of_service
            edges.append((u, v, _kept(row) | link | ({"bends": bends} if bends else {}), None))

    switches, routes = table("switch"), table("line_geodata")
    opened = {
        (x["et"], id_text(x["element"]), id_text(x["bus"])) for x in switches.values() if not x["closed"]
    }
    for kind, (columns, letter) in _BRANCHES.items():
        for index, row in table(kind).items():
            bends = _shape(row, routes.get(index, {})) if kind == "line" else []
            for u, v in combinations([id_text(row[column]) for column in columns], 2):
                works = row.get("in_service", True) and opened.isdisjoint(
                    {(letter, index, u), (letter, index, v)}
                )
                ends = {
                    (node.get("x"), node.get("y"))
                    for node in (draft.nodes.get(u, {}), draft.nodes.get(v, {}))
                }
                add(u, v, kind, index, row, works, [bend for bend in bends if bend not in ends])
    for index, row in switches.items():
        if row["et"] == "b":
            add(id_text(row["bus"]), id_text(row["element"]), "switch", index, row, row["closed"], [])
    draft.require_declared_ends()
    return draft


def _working(rows: Rows) -> Rows:
    return {index: row for index, row in rows.items() if row.get("in_service", True)}


def _kept(row: Attributes) -> Attributes:
    return {key: row[key] for key in _KEPT if isinstance(row.get(key), str | int | float)}


def _shape(row: Attributes, geodata: Attributes) -> list[Point]:
    """Version 3 has GeoJSON in each row; earlier ones have tables of their own."""
    if parts := from_geojson(_parsed(row.get("geo"))):
        return parts[0]
    if geodata.get("x") is not None and geodata.get("y") is not None:
        return [point((geodata["x"], geodata["y"]))]
    return (
        [point(position) for position in geodata["coords"]] if isinstance(geodata.get("coords"), list) else []
    )
