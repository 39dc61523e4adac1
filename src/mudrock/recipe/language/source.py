"""Find a recipe, by path or by built-in name, and parse its TOML."""

import re
import tomllib
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from mudrock.errors import InputError, suggestion

MAX_BYTES = 1_000_000
_BUILT_IN = Path(__file__).parents[1] / "builtin"
# The TOML parser takes quadratic time and memory over a key of many dotted parts.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){40}""")
_PATH = re.compile(r"""(\b(?:file|pores|grains)\s*+=\s*+["“])([^"”\n]*+)""")
_PLAIN = str.maketrans("“”„−–\u00a0\u202f", '"""--  ', "\u200b")


class Source(NamedTuple):
    """A recipe's text. `name` is what messages call it; the files it names are relative to `path`."""

    name: str
    text: str
    path: Path


def built_in_names() -> list[str]:
    """The recipes that ship with the package."""
    return sorted(path.stem for path in _BUILT_IN.glob("*.toml"))


def built_in(name: str) -> Source:
    """A recipe that ships with the package."""
    if name not in built_in_names():
        raise InputError(f"There is no built-in recipe {name!r}. {suggestion(name, built_in_names())}")
    path = _BUILT_IN / f"{name}.toml"
    return Source(name, _written_out(path.read_text(encoding="utf-8")), path)


def _written_out(text: str) -> str:
    """A built-in recipe that `extends` another is that one, under its own heading, with its own lines put in.

    Each takes the place of the line with the same key in the same section, or else goes first in that section.
    """
    if not (found := re.search(r'^extends = "(.*)"\n', text, re.MULTILINE)):
        return text
    base = built_in(found[1]).text
    lines, start = base[base.index("\nformat = ") + 1 :].splitlines(), 0
    for line in filter(None, text[found.end() :].splitlines()):
        if line.startswith("["):
            start = 1 + next(place for place, old in enumerate(lines) if old.startswith(line))
            continue
        section = takewhile(lambda old: not old.startswith("["), lines[start:])
        same = [start + place for place, old in enumerate(section) if old.partition(" =")[0] == line.partition(" =")[0]]
        lines[slice(same[0], same[0] + 1) if same else slice(start, start)] = [line]
    return text[: found.start()] + "\n".join(lines) + "\n"


def read_source(path_or_name: str | Path) -> Source:
    """The file of that name if there is one, or else the built-in recipe."""
    from mudrock.io.input import read_text

    path, name = Path(path_or_name), str(path_or_name)
    if not path.is_file():
        if name in built_in_names():
            return built_in(name)
        raise InputError(f"{name} is neither a recipe file nor a built-in recipe. {suggestion(name, built_in_names())}")
    if path.suffix.lower() in (".csv", ".tsv", ".las", ".xlsx", ".parquet", ".nc"):
        raise InputError(f"{name} holds data, not a recipe. The recipe comes first, then the table.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{name} has {path.stat().st_size:,} bytes, but a recipe may have at most {MAX_BYTES:,}.")
    return Source(name, mended(read_text(path)), path.resolve())


def mended(text: str) -> str:
    """The text with Windows paths, and the punctuation of a word processor or a web page, as TOML wants them."""
    text = _PATH.sub(lambda found: found[1] + re.sub(r"\\\\|\\(?!u[0-9a-fA-F]{4})", "/", found[2]), text)
    plain = text.translate(_PLAIN)
    # Where the file is valid as it stands, a curly quote is part of a name or a description.
    forms = dict.fromkeys([text, plain, plain.translate(str.maketrans("‘’", "''"))])
    if len(forms) > 1:
        for form in forms:
            with suppress(InputError):
                parse_toml(Source("", form, Path()))
                return form
    return plain


def parse_toml(source: Source) -> dict[str, Any]:
    """The recipe's tables, not yet checked."""
    if _ENDLESS_KEY.search(source.text):
        raise InputError(f"{source.name} has a key of more than 40 dotted parts.")
    try:
        return tomllib.loads(source.text)
    except RecursionError:
        raise InputError(f"{source.name} nests its lists or tables too deeply.") from None
    except ValueError as error:
        raise InputError(f"{source.name} is not valid TOML: {error}.{_hint(source.text, str(error))}") from None


def _hint(text: str, error: str) -> str:
    if "at end of document" in error:
        return " Is the file cut short, or a quote or bracket left open?"
    if not (found := re.search(r"at line (\d+)", error)):
        return ""
    line = text.split("\n")[int(found[1]) - 1].strip()
    cures = {
        "[“”‘’]": "Use straight quotes, not a word processor's curly ones.",
        r"\\": "Write a path with forward slashes.",
        r"= *-?\d+,\d": "Write numbers with a decimal point.",
        r"= *-?\.\d": "Write 0.5, not .5.",
        r"= *[^\s\"'\[{]+ *[-+*/]|= *(?!true|false|nan|inf)[A-Za-z_(]": "Put names and expressions in double quotes.",
    }
    cure = next((cure for pattern, cure in cures.items() if re.search(pattern, line[:400])), "")
    return f"\n    {line[:160]}\n{cure}".rstrip()
