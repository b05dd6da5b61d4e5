"""The `critnode` command.

A subcommand is a module with `HELP`, `EXAMPLES`, `add_arguments(parser)` and `run(args) -> int`.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from critnode import CritnodeError, __version__
from critnode.cli import launch

_COMMANDS = ("solve", "defend", "check", "experiment")
_EXAMPLES = """\
critnode                                open the app
critnode --port 8600                    open it on another port
critnode solve tree.csv --budget 5      the 5 most critical nodes
critnode defend tree.csv --budget 5 --count 2
                                        the 2 nodes to protect against that
critnode solve --help                   more examples; every command has them
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"critnode: {message} (see {self.prog} --help)\n")


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    style = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="critnode",
        description="Which few nodes or edges, if removed, break a network apart the most?",
        epilog=f"examples:\n{_EXAMPLES}",
        formatter_class=style,
    )
    parser.add_argument("--version", action="version", version=f"critnode {__version__}")
    launch.add_arguments(parser)
    parser.set_defaults(run=launch.run)
    commands = parser.add_subparsers(metavar="COMMAND", help="without one, the app opens")
    for name in _COMMANDS:
        # Loading a command costs up to a second, which the others should not pay.
        if not {name, "-h", "--help"} & set(words):
            commands.add_parser(name)
            continue
        module = import_module(f"critnode.cli.{name}")
        examples = f"examples:\n{module.EXAMPLES}"
        command = commands.add_parser(
            name, help=module.HELP, description=module.HELP, epilog=examples, formatter_class=style
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _complain(message: str) -> None:
    print("critnode:", " ".join(message.splitlines()), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status; bad input gives 2, with one line on stderr."""
    words = sys.argv[1:] if argv is None else argv
    args = _parser(words).parse_args(words)
    # A Windows console may lack a label's letters.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: _complain(f"warning: {message}")
            return args.run(args)
    except BrokenPipeError:
        # The reader has left, as `head` does; Python would otherwise complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (CritnodeError, OSError) as error:
        _complain(str(error))
        return 2
    except MemoryError:
        _complain("There is not enough memory for this; try a smaller graph or budget.")
        return 2
    except OverflowError:
        # Whole values are exact at any size, but one beyond a float cannot be compared with a fraction.
        _complain("These values are too great to be set against fractions; rescale or round the populations.")
        return 2
    except KeyboardInterrupt:
        return 130
