"""What a job assumed, and what should make its user distrust the result."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from mudrock.errors import ModelWarning

_MINOR = re.compile(
    r"(^|: )Taken from [^:]+: "
    r"|(^|: )The input already has columns that the run adds"
    r"|(^|: )Both files have some columns"
    r"|(^|: )The depth datum is \S+ m above sea level(, as | and \S+ m above the )"
    r"|(^|: )Read \w+ from "
    r"| has no column for [\w ]+: taken as [-+.\de]+\.$"
    r"|: the padding after its last record was passed over\.$"
)


def is_minor(text: str) -> bool:
    """Whether a note tells only of a recipe's default, of which column was read or renamed, or of a stated fact.

    A guess that could make numbers wrong, and data that were dropped or replaced, are never minor. The rule goes by
    the words, because notes travel as plain text in a table's `attrs`.
    """
    return bool(_MINOR.search(text))


class Notes(list[str]):
    """Sentences in the order in which they were first said. `warnings` lists those that put the result in doubt."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        super().__init__()
        self.warnings: list[str] = []
        self.absorb(texts)

    def add(self, *texts: str | None) -> None:
        """Keep each sentence once."""
        for text in texts:
            if text and text not in self:
                self.append(text)

    def warn(self, *texts: str) -> None:
        """Keep each sentence as a warning."""
        self.add(*texts)
        self.warnings += [text for text in dict.fromkeys(texts) if text not in self.warnings]

    def absorb(self, other: Iterable[str]) -> None:
        """Add another collection, whose warnings stay warnings."""
        self.add(*other)
        self.warn(*getattr(other, "warnings", ()))

    @property
    def routine(self) -> list[str]:
        """The notes that are no warnings."""
        return [text for text in self if text not in self.warnings]

    @contextmanager
    def collecting(self, *, show: bool = False) -> Iterator[Notes]:
        """Keep the Python warnings that are raised meanwhile. With `show`, they are also shown as usual."""
        usual = warnings.showwarning

        def keep(message: Warning | str, *arguments: Any, **keywords: Any) -> None:
            self.warn(str(message))
            if show:
                usual(message, *arguments, **keywords)

        with warnings.catch_warnings(action="always", category=ModelWarning):
            warnings.showwarning = keep
            yield self
