"""Runs every module here that has a `main`, or those named, and prints Markdown."""

import argparse
import pkgutil
from importlib import import_module
from pathlib import Path


def main() -> None:
    found = [each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)])]
    names = [name for name in found if name not in ("__main__", "common")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    chosen = parser.parse_args().names or names
    if unknown := set(chosen) - set(names):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(names)}")
    for name in chosen:
        print(f"\n## {name}\n", flush=True)
        import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
