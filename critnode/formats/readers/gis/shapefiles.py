"""Shapefiles: the shapes in .shp, and beside them attributes in .dbf and the projection in .prj."""

import codecs
import io
import warnings
from pathlib import PurePosixPath

from critnode.formats.readers.attribute_names import Attributes
from critnode.formats.readers.draft import Draft
from critnode.formats.readers.gis import line_network
from critnode.formats.readers.gis.geometry import Feature, Layer, point
from critnode.formats.readers.limits import quoted
from critnode.formats.readers.source import Source
from critnode.model.errors import FormatError

#: The files that belong to a .shp of the same name.
COMPANIONS = (".dbf", ".prj", ".cpg")


def recognise(source: Source) -> bool:
    return source.data.startswith(b"\x00\x00\x27\x0a")


def read(source: Source) -> Draft:
    members = {name.lower(): data for name, data in source.members.items()} or {".shp": source.data}
    layers = []
    for name in [name for name in source.members if name.lower().endswith(".shp")] or [".shp"]:
        files = {end: members.get(name[:-4].lower() + end, b"") for end in (".shp", *COMPANIONS)}
        degrees = files[".prj"].lstrip().upper().startswith((b"GEOGCS", b"GEOGCRS"))
        layers.append(Layer(PurePosixPath(name[:-4]).name, _features(files, source), degrees))
        if not files[".dbf"]:
            source.notes.append(
                f"The attributes of {quoted(name)} are in its .dbf file; zip the two together to have them."
            )
    return line_network.read(layers, source)


def _features(files: dict[str, bytes], source: Source) -> list[Feature]:
    import shapefile

    try:
        with warnings.catch_warnings(action="ignore"):
            shapes = list(shapefile.Reader(shp=io.BytesIO(files[".shp"])).iterShapes())
            records = _records(files, source) if files[".dbf"] else [{} for _ in shapes]
        features = []
        for shape, record in zip(shapes, records, strict=True):
            if record is not None and shape is not None and "POLYGON" not in shape.shapeTypeName:
                points = [point(position) for position in shape.points]
                starts = list(shape.parts) if "LINE" in shape.shapeTypeName else list(range(len(points)))
                parts = [points[a:b] for a, b in zip(starts, [*starts[1:], None], strict=False)]
                features.append(Feature([part for part in parts if part], record))
        return features
    except FormatError:
        raise
    except Exception as error:
        # pyshp has no one error for a damaged file.
        raise FormatError("The shapefile is damaged; open it in a GIS and save it again.") from error


def _records(files: dict[str, bytes], source: Source) -> list[Attributes | None]:
    """None for a record that was deleted."""
    import shapefile

    page = files[".cpg"].decode("ascii", "ignore").strip().removeprefix("ANSI ")
    try:
        encoding = codecs.lookup(source.options.encoding or (f"cp{page}" if page.isdigit() else page)).name
    except (LookupError, ValueError):
        table = files[".dbf"][int.from_bytes(files[".dbf"][8:10], "little") :]
        encoding = "cp1252" if "\ufffd" in table.decode("utf-8", "replace") else "utf-8"
    reader = shapefile.Reader(dbf=io.BytesIO(files[".dbf"]), encoding=encoding, encodingErrors="replace")
    return [
        None
        if record is None
        else {
            key: x if isinstance(x, int | float) else str(x)
            for key, x in record.as_dict().items()
            if x not in (None, "")
        }
        for record in reader.iterRecords(deleted_as_None=True)
    ]
