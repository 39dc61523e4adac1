"""`mudrock explore`: sliders and linked plots of a recipe, in the browser."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from mudrock.cli.console import compile_notice, say
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import RecipeName, Settings, load_all
from mudrock.errors import InputError


@tables.with_reading(join=True, interval=True, well=True)
def command(
    recipe: RecipeName,
    table: Annotated[
        Path | None, typer.Argument(metavar="[TABLE]", help="A table or a log. The page can open one too.")
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    values: Settings = None,
    *,
    reading: tables.Reading,
) -> None:
    """Turn a recipe's knobs in the browser, beside logs, a template, velocity against angle and AVO."""
    import asyncio
    import threading
    import webbrowser

    from mudrock.explore.page.whole import Page
    from mudrock.explore.server import serve
    from mudrock.explore.session import Session
    from mudrock.recipe.running.binding import Options

    if table is None and (reading.interval or reading.files):
        raise InputError(
            "--top, --base, --tops, --zone, --join, --survey and --checkshots are for a well: "
            "name one after the recipe."
        )
    loaded, frames, options = load_all(recipe, [table] if table else [], [], values, reading)
    site = reading.stated_site

    def session() -> Session:
        return Session(loaded._model, frames[0] if frames else None, Options(**options), site)

    def build(document: Any) -> None:
        Page(document, session(), {} if table else reading.style)

    def ready(address: str) -> None:
        say(f"The explorer is at {address}\nPress Ctrl-C to stop it.")
        if not no_browser:  # Some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    first = session()
    with compile_notice():
        first.check()
        with suppress(InputError):  # The page says so, where a slider can mend it.
            first.run()
    with suppress(KeyboardInterrupt):
        asyncio.run(serve(build, port, ready))
