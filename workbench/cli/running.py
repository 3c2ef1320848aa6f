"""From the flags to the files, or to one line that says what is wrong."""

import os
import shlex
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from engine import InputError
from engine.estimation.methods import method_options
from engine.reading.files.containers import load
from engine.reading.options import ChoiceError, ReadOptions
from workbench.cli import arguments, inputs, many, single, terminal, update, writing
from workbench.state.analysis import Source

BAD_INPUT, CLOSED_PIPE = 2, 141
_MAX_CHOICES = 6


def run(flags: Namespace) -> int:
    try:
        if flags.command == "update":
            return update.run(flags, _source(flags.file))
        _check_together(flags)
        writing.check_destinations(flags.file, flags.output, flags.report, flags.spectrum, flags.save)
        given = {option: getattr(flags, option) for option in (*arguments.READING, *arguments.READING_LISTS, "where")}
        with terminal.exit_on_interrupt():
            contents = (many if flags.all else single).files(flags, _source(flags.file), ReadOptions(**given))
        writing.write(contents)
    except InputError as error:
        terminal.note(f"boxjenkins: {_with_flags(error) if isinstance(error, ChoiceError) else error}")
        return BAD_INPUT
    except BrokenPipeError:
        # Python flushes standard output as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    return 0


def _check_together(flags: Namespace) -> None:
    inputs.check_together(flags)
    if flags.seasonal and not flags.order:
        raise InputError("--seasonal needs --order too. Add one, such as --order 0,1,1, or leave both out.")
    method_options(flags.method or "ml", flags.depth, flags.refine)
    if not flags.spectrum and (flags.spectrum_method, flags.spectrum_order) != (None, None):
        raise InputError("--spectrum-method and --spectrum-order need a file to write. Add --spectrum PATH.")
    if flags.uncertainty and (flags.all or not flags.order):
        raise InputError("--uncertainty is for one model of one series. Give --order, and leave out --all.")
    if flags.all and flags.dates:
        raise InputError("--dates is for one series. Choose it with --column or --where, in place of --all.")
    if flags.all and flags.country and flags.order:
        raise InputError("With --all, --country is for automatic forecasts. Leave out --order.")
    if flags.all and flags.leave_out:
        raise InputError("--leave-out is for one series. Choose it with --column or --where, in place of --all.")
    if flags.all and flags.spectrum:
        raise InputError("--spectrum describes one series. Leave out --all.")
    if flags.all and flags.save:
        raise InputError("--save writes the analysis of one series. Leave out --all.")
    if flags.scheduler and not flags.all:
        raise InputError("--scheduler shares out many series. Add --all, or leave it out.")
    if flags.all and (flags.regressor or flags.category):
        raise InputError("--all forecasts each series from its own past. Leave out --regressor and --category.")
    if flags.all and single.constrains_search(flags):
        raise InputError("With --all, --transform, --constant and --method need --order. Add it, or leave them out.")


def _source(file: str) -> Source:
    if file == "-":
        return Source("standard input", bytes(load(sys.stdin.buffer)))
    try:
        with Path(file).open("rb") as opened:
            return Source(Path(file).name, bytes(load(opened)))
    except OSError as error:
        raise InputError(f"Cannot open {file}: {error.strerror}. Check the path.") from error


def _with_flags(error: ChoiceError) -> str:
    """The reader's question, with the flags that would answer it."""
    answers = [_answer(error.option, choice, label) for choice, label in list(error.labels.items())[:_MAX_CHOICES]]
    if error.option == "where":
        return f"{error.question} Add --all, or pick one, such as {' or '.join(answers[:2])}."
    others = len(error.labels) - _MAX_CHOICES
    more = f", or one of {others:,} more" if others > 0 else ""
    return f"{error.question} Add {' or '.join(answers)}{more}."


def _answer(option: str, choice: Any, label: str) -> str:
    if option == "where":
        return " ".join(f"--where {shlex.quote('='.join(pair))}" for pair in choice)
    return f"{arguments.flag(option)} {shlex.quote(choice)}" + (f" for {label}" if option == "date_order" else "")
