"""What the page says in words: a line on the run, what is wrong with it, and the details."""

from html import escape

from mudrock.errors import listed
from mudrock.explore.session import Outcome, Session, file_name
from mudrock.inversion.fit import errors, findings
from mudrock.recipe.running.results import MISFIT_HEADER
from mudrock.report.pages.page import fragment


def title(session: Session) -> str:
    """The recipe, the table that is shown, and the one that it was fitted on."""
    recipe, table = file_name(session.model.source.name), session.table_name
    if session.fitted and session.fitted_here:
        return f"{recipe}, fitted on {table}"
    shown = f"{recipe} on {table}" if table else recipe
    return f"{shown}, with the fit from {session.fitted_on}" if session.fitted else shown


def headline(session: Session, outcome: Outcome) -> str:
    """How many rows have a result and how well they match, as text."""
    run = outcome.run
    if session.table is None:
        swept = f" The tracks sweep {outcome.swept}." if outcome.swept else ""
        return f"No table is open, so the rock is that of the sliders.{swept}"
    text = f"{run.rows.counts()['ok']:,} of {run.samples.size:,} rows are ok."
    if misfits := [f"{m.name} {m.relative or f'{m.rms:.2g} (rms)'}" for m in run.misfits()]:
        text += f" Mean error: {', '.join(misfits)}."
    return text + " The fit's details are below the plots." * bool(session.fitted)


def doubts(outcome: Outcome, row: int, place: str) -> list[str]:
    """What is wrong with the picked row, and what should make a user distrust them all."""
    rows = outcome.run.rows
    status = [f"At {place}: {rows.causes[rows.codes[row]]}."] if rows.codes[row] else []
    return status if outcome.row is not None else [*outcome.run.alarms(), *status, *outcome.warnings]


def guesses(session: Session) -> list[str]:
    """A sentence on the values that a table lacks and the user has not chosen."""
    if not (names := session.guessed):
        return []
    return [
        f"The table does not give {listed(names)}, so the plots show a guess. Choose its column, or set its slider."
    ]


def details(session: Session, outcome: Outcome) -> str:
    """The tables and notes that the commands print, as HTML."""
    run, blocks, notes = outcome.run, [], [*session.model.warnings, *outcome.warnings]
    if (fit := session.fitted) is not None:
        tables = [
            (findings.PARAMETER_HEADER, findings.parameter_rows(fit)),
            (errors.ERROR_HEADER, errors.error_rows(fit)),
        ]
        blocks += [
            fragment(f"The last fit, on {session.fitted_on}", tables),
            _listed([*errors.error_legend(fit), *findings.findings(fit)]),
        ]
        notes += fit.notes
    if session.table is not None:
        counts = [(count, cause) for cause, count in run.rows.counts().items()]
        misfits = [(MISFIT_HEADER, lines)] if (lines := run.misfits()) else []
        columns = (("name", "column"), run.samples.columns.items())
        blocks.append(fragment("This run", [*misfits, (("rows", "status"), counts), columns]))
        notes += [*run.alarms(), *run.matches(), *run.notes(), *session.table.attrs.get("notes", ())]
    return "".join([*blocks, _listed(notes)])


def _listed(sentences: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in dict.fromkeys(sentences))}</ul>"
