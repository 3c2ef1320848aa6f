"""The `boxjenkins` command."""

import argparse
import os
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from workbench.cli import arguments, terminal

_PACKAGE = Path(__file__).parents[1]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line, where argparse would print the whole usage first."""
        terminal.note(f"boxjenkins: {message.rstrip('.')}. See {self.prog} --help.")
        self.exit(2)


def main(words: Sequence[str] | None = None) -> int:
    # Visitors and series are already worked on in parallel, and BLAS's own threads would only fight them for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    options = _parser().parse_args(words)
    try:
        return options.run(options)
    except KeyboardInterrupt:
        terminal.note(terminal.STOPPED)
        return terminal.INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    """A subcommand adds its own parser here, with the function that does its work as the default of `run`."""
    parser = _Parser(prog="boxjenkins", description="Serve the Box-Jenkins Workbench, or forecast without a browser.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('boxjenkins')}")
    parser.add_argument("--port", type=_port, help="the port to listen on (default: 8501, or the next that is free)")
    parser.add_argument("--address", help="the address to listen on (default: 127.0.0.1, this computer only)")
    parser.add_argument(
        "--state-dir",
        type=Path,
        metavar="FOLDER",
        help="keep visitors' work in this folder, so that a restart loses none (default: in memory only)",
    )
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    forecast = commands.add_parser(
        "forecast",
        help="forecast the series in a file",
        usage="%(prog)s FILE [options]",
        description="Forecast the series in a file. CSV goes to standard output, and notes to standard error.",
    )
    arguments.add_to(forecast)
    forecast.set_defaults(run=_run, command="forecast")
    update = commands.add_parser(
        "update",
        help="bring new data to a saved analysis, and forecast again",
        usage="%(prog)s SAVED NEW_DATA [options]",
        description="Add new data to a saved analysis, judge its last forecast, and forecast again.",
    )
    arguments.add_update_to(update)
    update.set_defaults(run=_run, command="update")
    return parser


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Choose a whole number from 1 to 65535.")
    return int(text)


def _run(options: argparse.Namespace) -> int:
    with terminal.exit_on_interrupt():
        from workbench.cli.running import run
    return run(options)


def _serve(options: argparse.Namespace) -> int:
    from streamlit.web import cli

    from workbench.saving import work
    from workbench.server import streamlit_patches, warmup
    from workbench.server.visits import visits

    installed = _PACKAGE / "site" / "app.py"
    script = installed if installed.exists() else _PACKAGE.parent / "app.py"
    settings = {"server.port": options.port, "server.address": options.address}
    flags = [f"--{name}={value}" for name, value in settings.items() if value is not None]
    if options.state_dir:
        visits.store_in(options.state_dir.absolute(), work.serialise, work.deserialise)
    streamlit_patches.apply_patches()
    warmup.settle_memory()
    warmup.start()
    return cli.main(["run", str(script), *flags], prog_name="streamlit")
