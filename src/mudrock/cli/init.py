"""`mudrock init`: print a built-in recipe."""

import sys
from typing import Annotated

import typer

from mudrock.cli.console import print_table, say
from mudrock.recipe.language.source import built_in, built_in_names, parse_toml


def command(
    name: Annotated[str | None, typer.Argument(help="A built-in recipe. Leave it out to list them.")] = None,
) -> None:
    """Print a built-in recipe, commented, to start from: mudrock init shale > my.toml"""
    if name is None:
        recipes = [(known, parse_toml(built_in(known)).get("description", "")) for known in built_in_names()]
        print_table(["recipe", "what it models"], recipes)
    elif not sys.stdout.isatty() and hasattr(sys.stdout, "buffer"):
        # A recipe is UTF-8, whatever code page the shell would give a redirected file.
        sys.stdout.flush()
        sys.stdout.buffer.write(built_in(name).text.encode())
    else:
        say(built_in(name).text.rstrip())
