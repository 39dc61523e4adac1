"""The parameters that a recipe solves in every row, and how its outputs respond once they are solved."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.checks import quietly as quietly
from mudrock.errors import InputError
from mudrock.inversion.rows.ranges import RANGE_PRECISION, Range, without_own_range
from mudrock.inversion.rows.solver import Index, inward, solve_rows
from mudrock.recipe.compiling.graph import Graph
from mudrock.recipe.model import Model
from mudrock.recipe.running.samples import Samples
from mudrock.recipe.running.statuses import MISSING

_USUAL_ERROR = 0.01
_REACH = 3
"""The most standard errors by which a row with more measurements than unknowns may miss one."""


class Stage(NamedTuple):
    """Parameters that are solved together, and the measurements that they are solved from."""

    unknowns: tuple[str, ...]
    targets: tuple[str, ...]


class Solved(NamedTuple):
    """The unknowns in every row, NaN where there is no estimate.

    `gaps` are the rows that lack a measurement and `marks` those whose estimate is doubtful, each with its cause.
    """

    values: dict[str, Array]
    gaps: list[tuple[Mask, str]]
    marks: list[tuple[Mask, str]]


class Response(NamedTuple):
    """Slopes `(rows, parameters)` of outputs with the positions of parameters, the unknowns being solved anew.

    For an unknown, `slopes` is that of its own position, and `variances` is what measurement error gives it.
    `covariances` are those of each stage's positions, `(rows, unknowns, unknowns)`.
    """

    slopes: dict[str, Array]
    variances: dict[str, Array]
    covariances: dict[Stage, Array]


def stages(model: Model, given: Collection[str]) -> list[Stage]:
    """The order of solving. Parameters go together if they share a measurement, or each affects the other's."""
    parameters = model.schema.parameters
    targets = {name: set(p.solve_from) for name, p in parameters.items() if p.solve_from and name not in given}
    if targets and model.couples_rows:
        raise InputError(f"{model.source.name} averages along a log, so no parameter can be solved row by row.")
    needs = {}
    for name, wanted in targets.items():
        used = model.graph.depends_on(model.counterparts[target] for target in wanted)
        if name not in used:
            raise InputError(
                f"{model.source.name}, parameters.{name}: it has no effect on {' or '.join(sorted(wanted))}, "
                "so it cannot be solved from there."
            )
        needs[name] = {other for other in targets if other in used or targets[other] & wanted}
    for _ in needs:
        needs = {name: set().union(*(needs[other] for other in others)) for name, others in needs.items()}
    found = []
    for name in sorted(needs, key=lambda name: len(needs[name])):
        together = tuple(other for other in needs if needs[other] == needs[name])
        measured = tuple(target for target in model.schema.measured if any(target in targets[n] for n in together))
        found.append(Stage(together, measured))
    return list(dict.fromkeys(found))


def evaluated(graph: Graph, values: Mapping[str, Array], outputs: Sequence[str], size: int) -> Array:
    """Outputs as the columns of an array `(size, outputs)`, with NaN for whatever is not finite."""
    found = graph.evaluate(values, outputs).outputs
    table = np.empty((size, len(outputs)))
    for index, name in enumerate(outputs):
        table[:, index] = found[name]
    table[np.isinf(table)] = np.nan
    return table


def has_size(model: Model, output: str) -> bool:
    """Whether an output is of a kind that is always positive, so that a share of it has a meaning."""
    return model.quantity(output) in ("velocity", "density", "modulus")


def usual_error(model: Model, name: str, measured: Array) -> Array:
    """1% of a measurement. One that may pass through zero, as delta does, is taken to be at least 1 in size."""
    return _USUAL_ERROR * np.maximum(np.abs(measured), 1e-3 if has_size(model, model.counterparts[name]) else 1)


def stated_error(model: Model, samples: Samples, name: str) -> Array | None:
    """The standard error that the recipe gives a measurement, in every row: NaN where it is not positive."""
    error, measured = model.schema.measured[name].error, samples.measured[name]
    if error is None:
        return None
    if not isinstance(error, str):
        return np.full(samples.size, float(error))
    if error.endswith("%"):
        return float(error[:-1]) / 100 * np.maximum(np.abs(measured), 1e-9)
    errors = evaluated(model.graph, samples.values, [error], samples.size)[:, 0]
    return np.where(errors > 0, errors, np.nan)


def spread(model: Model, graph: Graph, column: str, size: int) -> Array:
    """The recipe's factor on each row's error in an output: NaN where it is negative."""
    if (name := model.schema.fitting.spread_of(column, model.counterparts)) is None:
        return np.ones(size)
    factors = evaluated(graph, {}, [name], size)[:, 0]
    return np.where(factors >= 0, factors, np.nan)


def flagged(model: Model, graph: Graph, size: int, unsolved: Collection[str] = ()) -> list[tuple[Mask, str]]:
    """The rows that each of the recipe's flags marks, with its text. A flag that needs the `unsolved` is left out."""
    flags = {n: text for n, text in model.schema.fitting.flags.items() if graph.depends_on([n]).isdisjoint(unsolved)}
    return list(zip((np.abs(evaluated(graph, {}, list(flags), size)) > 0).T, flags.values(), strict=True))


def pick(values: Mapping[str, Array], rows: Index | Mask) -> dict[str, Array]:
    """Some rows of each array. A scalar stays one."""
    return {name: array[rows] if array.ndim else array for name, array in values.items()}


def _targets(model: Model, samples: Samples, stage: Stage) -> tuple[Array, Array]:
    """Measurements `(rows, targets)` and their weights. A missing one, or one whose error is, is 0 with weight 0."""
    measured = np.stack([samples.measured[name] for name in stage.targets], axis=1)
    errors = np.empty_like(measured)
    for index, name in enumerate(stage.targets):
        stated = stated_error(model, samples, name)
        errors[:, index] = usual_error(model, name, measured[:, index]) if stated is None else stated
    known = np.isfinite(measured) & np.isfinite(errors)
    return np.where(known, measured, 0), np.where(known, 1 / errors, 0)


def solve(model: Model, samples: Samples) -> Solved:
    """Solve every row for the parameters with `solve_from` that the samples do not give."""
    solved = Solved({}, [], [])
    with quietly():
        for stage in stages(model, samples.values):
            _solve_stage(model, samples, stage, solved)
    return solved


def _solve_stage(model: Model, samples: Samples, stage: Stage, solved: Solved) -> None:
    parameters = [model.schema.parameters[name] for name in stage.unknowns]
    ranges, outputs = [Range.of(p) for p in parameters], [model.counterparts[name] for name in stage.targets]
    priors = [(index, p.prior) for index, p in enumerate(parameters) if p.prior is not None]
    measured, weights = _targets(model, samples, stage)
    counts = np.count_nonzero(weights, axis=1)
    usable = counts >= min(len(stage.targets), max(len(parameters) - len(priors), 1))
    for index, name in enumerate(stage.targets):
        column, absent = samples.columns.get(name, name), ~np.isfinite(samples.measured[name])
        for rows, what in ((absent, column), ((weights[:, index] == 0) & ~absent, f"the error of {column}")):
            solved.gaps.append((rows & ~usable, f"{what}{MISSING}"))
            solved.marks.append((rows & usable, f"solved without {column}"))
    used = model.graph.depends_on(outputs)
    known = pick({name: v for name, v in {**samples.values, **solved.values}.items() if name in used}, usable)
    measured, weights, size = measured[usable], weights[usable], int(usable.sum())
    bound: list[Any] = [None, None]

    def residuals(position: Array, rows: Index) -> Array:
        # While the same rows are asked for, whatever the unknowns do not affect is computed once.
        if not np.array_equal(bound[0], rows):
            bound[:] = rows, model.graph.fixing(pick(known, rows))
        trial = [span.value(position[:, index]) for index, span in enumerate(ranges)]
        modelled = evaluated(bound[1], dict(zip(stage.unknowns, trial, strict=True)), outputs, len(rows))
        pulls = [(trial[index] - prior.mean) / prior.sd for index, prior in priors]
        return np.column_stack([(modelled - measured[rows]) * weights[rows], *pulls])

    # As many equations as unknowns can be met exactly; more, only within their errors.
    usual = np.stack([usual_error(model, name, measured[:, i]) for i, name in enumerate(stage.targets)], axis=1)
    exact = (counts[usable] <= len(parameters))[:, None] & (not priors)
    allowed = np.where(exact, 0.01 * usual * weights, _REACH)

    def enough(found: Array) -> Mask:
        return np.asarray((np.abs(found[:, : len(outputs)]) <= allowed).all(axis=1))

    hopeless = np.zeros(size, dtype=bool)
    for name, values in known.items():
        optional = name in model.logs or (name in model.schema.inputs and model.schema.inputs[name].default is not None)
        if not optional:
            hopeless |= np.isnan(values)
    start = np.tile([span.position(p.start) for span, p in zip(ranges, parameters, strict=True)], (size, 1))
    best = solve_rows(residuals, start, enough=enough, hopeless=hopeless)
    found = np.isfinite(best.residuals).all(axis=1)

    def placed(values: Any, elsewhere: Any) -> Any:
        whole = np.full(samples.size, elsewhere)
        whole[usable] = values
        return whole

    for index, (name, span) in enumerate(zip(stage.unknowns, ranges, strict=True)):
        solved.values[name] = placed(np.where(found, span.value(best.position[:, index]), np.nan), np.nan)
    missed, worst = found & ~enough(best.residuals), (np.abs(best.residuals[:, : len(outputs)]) - allowed).argmax(1)
    for index, name in enumerate(stage.targets):
        cause = f"nearest estimate: the model cannot reach {samples.columns.get(name, name)}"
        solved.marks.insert(0, (placed(missed & (worst == index), False), cause))
    unsettled = placed(found & ~best.converged, False)
    solved.marks.append((unsettled, f"nearest estimate: {' and '.join(stage.unknowns)} did not converge"))


def respond(
    model: Model, samples: Samples, solved: Mapping[str, Array], parameters: Sequence[str], outputs: Iterable[str]
) -> Response:
    """Differentiate through the solution, by the implicit function theorem: one run a parameter or unknown.

    An unknown at an end of its range stays there.
    """
    order, schema, size = stages(model, samples.values), model.schema, samples.size
    targets = [name for stage in order for name in stage.targets]
    names = list(dict.fromkeys([*outputs, *(model.counterparts[name] for name in targets)]))
    values = {**samples.values, **solved}
    graph = model.graph.fixing(values)

    def position(name: str) -> Array:
        return Range.of(schema.parameters[name]).position(values.get(name, schema.parameters[name].start))

    def slope(name: str) -> Array:
        step = inward(position(name))
        try:
            moved = evaluated(
                graph, {name: Range.of(schema.parameters[name]).value(position(name) + step)}, names, size
            )
        except InputError:
            return np.zeros_like(base)
        return np.nan_to_num((moved - base) / step[..., None])

    # The last axis runs over the causes of a change: each parameter, then one standard error of each measurement.
    with quietly():
        base = evaluated(graph, {}, names, size)
        total = np.zeros((size, len(names), len(parameters) + len(targets)))
        for index, name in enumerate(parameters):
            total[:, :, index] = slope(name)
        direct = [np.stack([slope(name) for name in stage.unknowns], axis=-1) for stage in order]
    response = Response({}, {}, {})
    for stage, effect in zip(order, direct, strict=True):
        weights = _targets(model, samples, stage)[1][:, :, None]
        where = [names.index(model.counterparts[name]) for name in stage.targets]
        own = [len(parameters) + targets.index(name) for name in stage.targets]
        jacobian, pushes = effect[:, where] * weights, total[:, where] * weights
        pushes[:, range(len(own)), own] = -1
        positions = np.nan_to_num(np.stack([position(name) for name in stage.unknowns], axis=1))
        identity = np.eye(len(stage.unknowns))
        normal = _product(jacobian.swapaxes(1, 2), jacobian)
        for index, name in enumerate(stage.unknowns):
            if (prior := schema.parameters[name].prior) is not None:
                normal[:, index, index] += (
                    Range.of(schema.parameters[name]).slope(positions[:, index]) / prior.sd
                ) ** 2
        free = ((positions > 0) & (positions < 1))[:, :, None]
        ridge = (1e-12 * np.trace(normal, axis1=1, axis2=2) + 1e-9)[:, None, None] * identity
        pulled = free * _product(jacobian.swapaxes(1, 2), pushes)
        moves = -np.linalg.solve(normal * free * free.swapaxes(1, 2) + ridge, pulled)
        total += _product(effect, moves)
        covariance = response.covariances[stage] = np.linalg.inv(normal + ridge + RANGE_PRECISION * identity)
        moves[:, :, own] = 0
        for index, name in enumerate(stage.unknowns):
            inherited = (moves[:, index, len(parameters) :] ** 2).sum(axis=1)
            response.slopes[name] = moves[:, index, : len(parameters)]
            response.variances[name] = without_own_range(covariance[:, index, index]) + inherited
    for index, name in enumerate(names):
        response.slopes[name] = total[:, index, : len(parameters)]
    return response


def _product(left: Array, right: Array) -> Array:
    """Row-wise matrix products, summed in one order however many rows there are."""
    return sum((left[:, :, k, None] * right[:, None, k] for k in range(left.shape[2])), np.zeros(()))
