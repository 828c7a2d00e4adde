"""Finds the command, runs it, and turns a refusal into one line and exit status 2."""

import io
import os
import sys
from collections.abc import Callable
from importlib import import_module
from itertools import pairwise

from sparlog._errors import SparlogError
from sparlog.cli._process import quick_start

_SECTIONS = {
    "_analysis": "Files to damage",
    "_recorder": "The recorder",
    "_fleet": "The fleet",
    "_usage": "Questions about the fleet",
    "_station": "Pages",
    "_methods": "Engineer's methods",
    "_bench": "The bench",
}
_OUTPUT_OPTIONS = ("--out", "--export", "--plot", "--report")
_REFUSED = 2
_INTERRUPTED = 130


def commands_of(section: str) -> dict[str, str]:
    """Each command of a section, with its line on the help page."""
    commands: dict[str, str] = import_module(f"sparlog.cli.{section}").COMMANDS
    return commands


def command_modules() -> dict[str, str]:
    """The module that holds each command, as a typer application named `app`."""
    return {
        name: f"sparlog.cli.{section}.{name.replace('-', '_')}"
        for section in _SECTIONS
        for name in commands_of(section)
    }


def _front_page(argv: list[str]) -> tuple[list[str], bool]:
    """Acts on the options before the command. Gives the command's words, and whether to debug."""
    # argparse, because the front page must not pay for importing typer.
    import argparse

    listing = [
        f"{title}:\n"
        + "".join(f"  {name:<13}{summary}\n" for name, summary in commands_of(section).items())
        for section, title in _SECTIONS.items()
    ]
    parser = argparse.ArgumentParser(
        prog="sparlog",
        usage="sparlog [--debug] COMMAND [ARGUMENTS]",
        description="An open aircraft fatigue monitor. Not certified.",
        epilog="\n".join(listing) + "\nStart with `sparlog demo`. Every command has --help.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    parser.add_argument("--debug", action="store_true", help="show the traceback of an error")
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    options = parser.parse_args(argv)
    if options.version:
        from importlib.metadata import version

        print(f"sparlog {version('sparlog')}")
        return [], False
    if not options.command:
        parser.print_help()
    return options.command, options.debug


def _refuse_to_overwrite_an_input(arguments: list[str]) -> None:
    """Checked here, so that it holds for every command."""
    words = [part for word in arguments for part in word.split("=", word.startswith("--"))]
    inputs: list[str] = []
    outputs: list[str] = []
    for before, word in pairwise(["", *words]):
        if os.path.isfile(word):
            (outputs if before in _OUTPUT_OPTIONS else inputs).append(word)
    for output in outputs:
        if any(os.path.samefile(output, path) for path in inputs):
            raise SparlogError(f"{output}: it is an input of this command. Write to another file.")


def _run(name: str, arguments: list[str], on_loaded: Callable[[], None]) -> int:
    import typer

    from sparlog.cli._wildcards import with_wildcards_expanded

    modules = command_modules()
    if name not in modules:
        import difflib

        close = difflib.get_close_matches(name, modules, n=1)
        remedy = f"Did you mean {close[0]}?" if close else "`sparlog --help` lists them."
        raise SparlogError(f"there is no command {name!r}. {remedy}")
    command = typer.main.get_command(import_module(modules[name]).app)
    on_loaded()
    arguments = with_wildcards_expanded(command, arguments)
    _refuse_to_overwrite_an_input(arguments)
    try:
        status = command.main(
            arguments,
            prog_name=f"sparlog {name}",
            standalone_mode=False,
            help_option_names=["-h", "--help"],
        )
    except typer.Abort:
        return _INTERRUPTED
    except typer.TyperException as error:
        cause = error.format_message().rstrip(".")
        stop = "" if cause.endswith(("?", "?)")) else "."
        path = _command_path(command, name, arguments)
        raise SparlogError(f"{cause}{stop} See `sparlog {path} --help`.") from error
    return status if isinstance(status, int) else 0


def _command_path(command: object, name: str, arguments: list[str]) -> str:
    """With the subcommand, if one was named. Not every usage error knows its command."""
    is_named = arguments and arguments[0] in getattr(command, "commands", ())
    return f"{name} {arguments[0]}" if is_named else name


def _refusal(error: Exception) -> str:
    if isinstance(error, SparlogError):
        return str(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Check the path, its permissions and free space."
    return (
        f"a fault in Sparlog itself ({type(error).__name__}: {error}). "
        "Run the command again with --debug, and report what it prints."
    )


def main(argv: list[str] | None = None) -> int:
    """Run the command line and return its exit status. With no `argv`, the process is its own."""
    if argv is not None:
        return _main(argv, lambda: None)
    with quick_start() as on_loaded:
        return _main(sys.argv[1:], on_loaded)


def _main(argv: list[str], on_loaded: Callable[[], None]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    words, debug = _front_page(argv) if not argv or argv[0].startswith("-") else (argv, False)
    if not words:
        return 0
    name, *arguments = words
    try:
        return _run(name, [argument for argument in arguments if argument != "--debug"], on_loaded)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
        if debug or "--debug" in arguments:
            raise
        from sparlog.cli._output import refuse

        refuse(_refusal(error))
        return _REFUSED if isinstance(error, SparlogError | OSError) else 1
