"""The solution as JSON and as CSV."""

import csv
import io
import json
from typing import Any

import numpy as np

from critnode.formats.csv_escaping import escape_formulas
from critnode.formats.exports.report import Report


def as_json(report: Report) -> str:
    encode = json.JSONEncoder(ensure_ascii=False, default=_plain).encode
    content = report.answer.to_dict()
    if any(names := _edge_names(report)):
        content["removed_edge_names"] = [name or None for name in names]
    lines = (f'  "{key}": {encode(value)}' for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _plain(label: Any) -> Any:
    return label.item() if isinstance(label, np.integer | np.floating) else str(label)


def _edge_names(report: Report) -> list[str]:
    return [report.edge_name(*ends) for ends in report.answer.removed_edges]


def as_csv(report: Report) -> str:
    solution, names = report.answer, _edge_names(report)
    rows: list[list[Any]] = [["node", v, "", ""] for v in solution.removed_nodes]
    rows += [["edge", *ends, name] for ends, name in zip(solution.removed_edges, names, strict=True)]
    weights, width = report.weights(), 5 if any(names) else 4
    # Without a byte-order mark, Excel reads the file in the local code page.
    file = io.StringIO()
    file.write("\ufeff")
    table = csv.writer(file)
    table.writerow(["kind", "node", "other", "weight", "name"][:width])
    for element, (*cells, name) in zip(report.removed, rows, strict=True):
        table.writerow(map(escape_formulas, [*cells, weights[element], name][:width]))
    return file.getvalue()
