"""The solution as JSON and as CSV."""

import csv
import io
import json
from typing import Any

import numpy as np

from critnode.formats.exports.report import Report
from critnode.formats.spreadsheets import escape_formulas


def as_json(report: Report) -> str:
    encode = json.JSONEncoder(ensure_ascii=False, default=_plain).encode
    lines = (f'  "{key}": {encode(value)}' for key, value in report.answer.to_dict().items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _plain(label: Any) -> Any:
    return label.item() if isinstance(label, np.integer | np.floating) else str(label)


def as_csv(report: Report) -> str:
    solution, weights = report.answer, report.weights()
    network = solution.problem.instance.network
    # Without a byte-order mark, Excel reads the file in the local code page.
    file = io.StringIO()
    file.write("\ufeff")
    rows = csv.writer(file)
    rows.writerow(["kind", "node", "other", "weight"])
    for element in network.elements(solution.removed_nodes, solution.removed_edges):
        if element < network.n:
            rows.writerow(["node", escape_formulas(network.labels[element]), "", weights[element]])
        else:
            rows.writerow(
                ["edge", *map(escape_formulas, network.ends(element - network.n)), weights[element]]
            )
    return file.getvalue()
