"""The `boxjenkins` command."""

import argparse
import os
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parent


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    return options.run(options)


def _parser() -> argparse.ArgumentParser:
    """A subcommand adds its own parser here, with the function that does its work as the default of `run`."""
    parser = argparse.ArgumentParser(prog="boxjenkins", description="Serve the Box-Jenkins Workbench.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('boxjenkins')}")
    parser.add_argument("--port", type=_port, help="the port to listen on (default: 8501, or the next that is free)")
    parser.add_argument("--address", help="the address to listen on (default: 127.0.0.1, this computer only)")
    parser.set_defaults(run=_serve)
    return parser


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Choose a whole number from 1 to 65535.")
    return int(text)


def _serve(options: argparse.Namespace) -> int:
    # Visitors already work in parallel, and BLAS's own threads would only fight them for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from streamlit.web import cli

    from workbench import warming

    installed = _PACKAGE / "site" / "app.py"
    script = installed if installed.exists() else _PACKAGE.parent / "app.py"
    settings = {"server.port": options.port, "server.address": options.address}
    flags = [f"--{name}={value}" for name, value in settings.items() if value is not None]
    warming.start()
    return cli.main(["run", str(script), *flags], prog_name="streamlit")
