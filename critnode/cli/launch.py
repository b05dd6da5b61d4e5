"""`critnode` without a command: open the app."""

import argparse
import socket

from critnode.model.errors import CritnodeError
from critnode.workspace.samples import app_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free port from 8501")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: this computer only")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser tab")


def run(args: argparse.Namespace) -> int:
    try:
        family = socket.getaddrinfo(args.host, None)[0][0]
        socket.create_server((args.host, args.port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        where = args.host if args.port is None else f"{args.host}, port {args.port}"
        raise CritnodeError(f"Cannot listen on {where} ({error}); choose another --port or --host.") from None

    from streamlit.web.cli import main as streamlit

    # Streamlit finds .streamlit/config.toml beside the script, whatever the current folder is.
    words = ["run", str(app_folder() / "app.py"), f"--server.address={args.host}"]
    words += [] if args.port is None else [f"--server.port={args.port}"]
    words += ["--server.headless=true"] if args.no_browser else []
    streamlit(words, prog_name="streamlit", standalone_mode=False)
    return 0
