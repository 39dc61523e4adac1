"""The `mudrock` command: finds a subcommand, runs it, and turns a user's mistake into one message."""

import gc
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated, Any

import typer

from mudrock.cli.mistakes import mistake
from mudrock.errors import ModelWarning
from mudrock.version import __version__

# Each is a module of this package whose `command` is a function, or a Typer group of them.
_NAMES = (
    "study",
    "run", "fit", "init", "show", "explore", "template", "sample", "pressure", "avo", "pores", "voxels", "ams", "lab",
    "illitization", "invert", "example", "reproduce",
)  # fmt: skip
COMMANDS = tuple(name for name in _NAMES if find_spec(f"mudrock.cli.{name}"))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"mudrock {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Predict and calibrate the stiffness, velocities and anisotropy of clays, shales and other porous rocks."""


def _application(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        command = import_module(f"mudrock.cli.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def _show_warning(shown: set[str], message: Warning | str, *_: Any, **__: Any) -> None:
    """Python's own record of what has been shown is lost whenever the filters change."""
    from mudrock.cli.console import note

    if str(message) not in shown:
        shown.add(str(message))
        note(f"Warning: {message}")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code: 2 for a user's mistake."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    with warnings.catch_warnings():
        warnings.simplefilter("default", ModelWarning)
        warnings.showwarning = partial(_show_warning, set())
        try:
            _application(arguments)(arguments, prog_name="mudrock")
        except SystemExit as stop:
            return int(stop.code or 0)
        except Exception as error:
            if (message := mistake(error)) is None:
                raise
            print(f"Error: {message}", file=sys.stderr)
            return 2
    return 0


def script() -> int:
    """`main` for a process that ends with it.

    Importing Numba and pandas makes many objects and no garbage, so a quarter of a short run would go to the
    collector: while they load, and again at exit.
    """
    gc.set_threshold(20_000)
    code = main()
    gc.freeze()
    return code
