"""The keys and values of a JSON object, as attributes."""

from collections.abc import Collection
from typing import Any

from critnode.formats.readers.draft import Attributes, Draft
from critnode.formats.readers.syntax.json_values import id_text

_WRAPPERS = ("data", "attributes", "metadata", "properties", "position")


def get_any(item: dict[str, Any], keys: tuple[str, ...]) -> Any:
    """The value of one of `keys`, in any letter case."""
    return next((value for key, value in item.items() if key.lower() in keys), None)


def flatten(item: dict[str, Any], draft: Draft, without: Collection[str] = ()) -> Attributes:
    """The values, with those of an inner object as `outer.inner`."""
    flat: Attributes = {}
    for key, value in item.items():
        if value is None or key.lower() in without:
            continue
        if not isinstance(value, dict) or (key in ("source", "target", "parent") and "id" in value):
            flat[key] = id_text(value) if isinstance(value, dict) else value
        else:
            prefix = "" if key in _WRAPPERS else f"{key}."
            for inner, part in value.items():
                flat.setdefault(prefix + inner, part)
            if key == "position" and isinstance(value.get("y"), int | float):
                flat["y"] = -value["y"]
    for key, value in list(flat.items()):
        if isinstance(value, list | dict):
            if isinstance(value, dict) or any(isinstance(part, list | dict) for part in value):
                del flat[key]
                draft.notes.append("Attributes that hold nested lists or objects were left out.")
            elif key in ("pos", "position", "coordinates") and len(value) in (2, 3):
                flat |= {"x": value[0], "y": value[1]}
    return flat
