"""The sample trees that come with the app."""

from functools import cache
from pathlib import Path

from critnode.workspace.state import Workspace
from critnode.workspace.storage import loads


@cache
def app_folder() -> Path:
    """Where app.py, pages/ and sample_trees/ are: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_app" if (package / "_app" / "app.py").exists() else package.parent


@cache
def samples() -> dict[str, Workspace]:
    """By title, in the order of their file names."""
    found = (
        loads(path.read_text("utf-8")) for path in sorted((app_folder() / "sample_trees").glob("*.json"))
    )
    return {workspace.title: workspace for workspace in found}
