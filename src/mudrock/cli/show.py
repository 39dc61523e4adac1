"""`mudrock show`: one material's tensor, velocities and pole figures."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from mudrock.cli.console import compile_notice, note, print_table, say
from mudrock.cli.options.materials import FORMS, library_name, material
from mudrock.cli.options.recipes import Settings, settings
from mudrock.cli.options.tables import pairs
from mudrock.errors import InputError, suggestion
from mudrock.notes import Notes
from mudrock.recipe.language.source import built_in_names

if TYPE_CHECKING:
    from mudrock.elastic.material import Material

_LISTED = ("bulk", "shear", "density")


class _Shown(NamedTuple):
    material: Material | None
    remarks: list[str]
    files: list[Path]


def command(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[MATERIAL]", help=f"A recipe, a texture file, or {FORMS}. Leave it out for the library."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Pole figures as .png, .svg or .pdf, or everything as .html.")
    ] = None,
    source: Annotated[str | None, typer.Option(metavar="NAME", help="Which published value of a mineral.")] = None,
    crystal: Annotated[bool, typer.Option("--crystal", help="A mineral's single crystal.")] = False,
    values: Settings = None,
    phase: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PHASE=CRYSTAL", help="The crystal of a texture file's phase, by name or number. Repeatable."
        ),
    ] = None,
    frame: Annotated[
        str | None, typer.Option(metavar="NAME", help='A texture file\'s crystal frame: oxford, edax or "X||a Z||c*".')
    ] = None,
) -> None:
    """Show a mineral, a recipe's rock or a measured texture: tensor, velocities and pole figures."""
    if name is None:
        _list_library()
        return
    is_recipe = ".toml" in Path(name.lower()).suffixes or name in built_in_names()
    kind = "a recipe" if is_recipe else "a texture file" if Path(name).is_file() else "a mineral"
    belongs: dict[str, dict[str, object]] = {
        "a mineral": {"source": source, "crystal": crystal},
        "a recipe": {"set": values},
        "a texture file": {"phase": phase, "frame": frame},
    }
    for owner, options in belongs.items():
        for option in (option for option, given in options.items() if given and owner != kind):
            raise InputError(f"--{option} is for {owner}, but {name} is taken for {kind}.")
    with Notes().collecting(show=True) as warned, compile_notice():
        if is_recipe:
            shown = _rock(name, settings(values))
        elif kind == "a texture file":
            shown = _aggregate(Path(name), pairs("--phase", phase), frame)
        else:
            shown = _mineral(name, source, crystal)
        _present(name, shown, output, warned)


def _list_library() -> None:
    from mudrock.library.minerals import catalog

    rows = [
        (entry.name, entry.source, entry.system or "isotropic", *(getattr(entry.material, p) for p in _LISTED))
        for entry in catalog()
    ]
    print_table(["name", "source", "symmetry", "bulk (GPa)", "shear (GPa)", "density (g/cm³)"], rows)
    say("\nThe first source of each name is its default. For one entry and its citation: mudrock show NAME")


def _mineral(name: str, source: str | None, crystal: bool) -> _Shown:
    from mudrock.library.minerals import catalog, citation, find

    named = library_name(name)
    if "/" in name or ("." in name and (named or "," not in name)):
        raise InputError(f"There is no file {name}.")
    if named is None:
        if source or crystal:
            raise InputError(f"--source and --crystal choose among the library's entries, and {name} is none of them.")
        return _Shown(material("The material", name, anisotropic=True), [], [])
    if source and named.source:
        raise InputError(f"{name} names its source already. Omit --source.")
    try:
        entry = find(named.name, named.source or source, single_crystal=named.crystal or crystal)
    except InputError as error:
        near = suggestion(name, built_in_names())
        raise InputError(f"{error} For a recipe: {near}" if near.startswith("Did") else str(error)) from None
    form = f"a {entry.system} crystal" if entry.system else "isotropic"
    remarks = [f"{entry.name} ({entry.source}), {form}.", f"From {citation(entry.name, entry.source)}.", entry.note]
    if entry.system:
        axes = entry.frame and ", ".join(f"x{i} along {axis}" for i, axis in enumerate(entry.frame, 1) if axis)
        remarks.append(f"Frame: {axes or 'the source does not state it'}.")
        remarks.append(f'In a recipe: {{ crystal = "{entry.name}", source = "{entry.source}" }}.')
    others = [e.source + " (crystal)" * bool(e.system) for e in catalog() if e.name == entry.name and e is not entry]
    remarks += [f"With --source: {', '.join(others)}."] if others else []
    return _Shown(entry.material, list(filter(None, remarks)), [])


def _rock(name: str, values: Mapping[str, float]) -> _Shown:
    import numpy as np

    from mudrock.recipe.compiling.graph import ROCK
    from mudrock.recipe.language.source import read_source
    from mudrock.recipe.model import Model

    model = Model(read_source(name))
    model.check_settings(values)
    used = model.graph.depends_on([ROCK]) - values.keys()
    if lacking := [key for key, entry in model.schema.inputs.items() if key in used and entry.default is None]:
        raise InputError(f"{name} needs its inputs: add {' '.join(f'--set {key}=VALUE' for key in lacking)}")
    evaluation = model.graph.evaluate(values, [ROCK])
    rock = evaluation.outputs[ROCK]
    rock = rock[0] if rock.shape == (1,) else rock  # A step under [logs] makes a well of one row.
    if rock.shape or not np.isfinite(rock.stiffness + rock.density).all():
        cause = evaluation.faults[0].cause if evaluation.faults else "an input or an expression is not a number"
        raise InputError(f"{name} has no result for these values: {cause}.")
    given = ", ".join(f"{key} = {value:g}" for key, value in values.items())
    remarks = [model.schema.description, f"The rock of {name}" + (f", with {given}." if given else "."), *model.notes]
    unset = [f"{key} = {p.start:.4g}" for key, p in model.schema.parameters.items() if p.solve_from and key in used]
    remarks += [f"With no measurement to solve from: {', '.join(unset)}."] if unset else []
    return _Shown(rock, list(filter(None, remarks)), [model.source.path, *model.files])


def _aggregate(path: Path, crystals: Mapping[str, str], frame: str | None) -> _Shown:
    from mudrock.io.textures.files import read_textures
    from mudrock.library.minerals import catalog
    from mudrock.models.averages.polycrystals import polycrystal

    textures = read_textures(path, frame=frame)
    for text in textures.notes:
        note(f"Note: {text}")
    known = {entry.name for entry in catalog() if entry.system}
    named = {phase.number: next((k for k in sorted(known) if _is_named(phase.name, k)), "") for phase in textures}
    named |= {textures[key].number: crystal for key, crystal in crystals.items()}
    rows = [(p.number, p.name, p.count, f"{p.fraction:.1%}", named[p.number]) for p in textures]
    print_table(["phase", "name", "points", "share", "crystal"], rows)
    say()
    chosen = {number: crystal for number, crystal in named.items() if crystal}
    if not chosen:
        example = f"--phase {textures.phases[0].number}=CRYSTAL"
        return _Shown(None, [f"No phase is named after a crystal of the library. For velocities, add {example}"], [])
    remark = f"The Hill average over all grains of {', '.join(dict.fromkeys(chosen.values()))}, in the file's axes."
    parts = textures.parts({number: _crystal(text) for number, text in chosen.items()})
    return _Shown(polycrystal(parts), [remark], [path])


def _crystal(text: str) -> tuple[str, str | None]:
    if (named := library_name(text)) is None:
        raise InputError(
            f"--phase needs a crystal of the library, whose frame is known: NAME or NAME:SOURCE, not {text!r}."
        )
    return named.name, named.source


def _is_named(phase: str, crystal: str) -> bool:
    """Databases add a variety or a formula to a mineral's name, as in Quartz-new."""
    return phase.lower().startswith(crystal) and not phase[len(crystal) :][:1].isalpha()


def _present(name: str, shown: _Shown, output: Path | None, warned: list[str]) -> None:
    from mudrock.io.output import refuse_overwrite
    from mudrock.report.pages.material import add_material, material_tables
    from mudrock.report.pages.page import Page

    if shown.material is None and output is not None:
        raise InputError(shown.remarks[0])
    refuse_overwrite([output], shown.files)
    for remark in shown.remarks:
        say(remark)
    if shown.material is None:
        return
    for table in material_tables(shown.material):
        say()
        print_table(*table)
    if output is None:
        return
    if output.suffix.lower() in (".html", ".htm"):
        page = Page(Path(name).name)
        page.text("\n".join(shown.remarks))
        add_material(page, shown.material)
        page.warnings(warned)
        page.write(output)
    else:
        from mudrock.report.figures.poles import velocity_figure
        from mudrock.report.figures.style import save_figure

        save_figure(velocity_figure(shown.material), output)
    say(f"\nWrote {output}.")
