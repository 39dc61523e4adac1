"""MkDocs hooks: the README becomes the index page, and every public name gets an entry made from its docstring."""

import inspect
import json
import re
from pathlib import Path

import mudrock as mr

DOCS = Path(__file__).resolve().parent
NAMESPACES = {
    "mudrock": mr,
    "logs": mr.logs,
    "seismic": mr.seismic,
    "clay": mr.clay,
    "lab": mr.lab,
    "fabric": mr.fabric,
}
# These classes have no public name, but public functions return them.
RESULTS = [
    "mudrock.workflow.study.results.Study",
    "mudrock.workflow.pressure.Pressure",
    "mudrock.workflow.avo.Avo",
    "mudrock.workflow.invert.Inversion",
    "mudrock.workflow.illitization.Illitization",
    "mudrock.workflow.recipes.FittedRecipe",
    "mudrock.workflow.results.Sample",
    "mudrock.workflow.results.Template",
    "mudrock.io.textures.phases.Textures",
    "mudrock.io.textures.phases.Phase",
]


def promised_of_a_well():
    """The members of `Well` that wells.md lists. Its other members serve mudrock's own steps."""
    section = (DOCS / "reference" / "wells.md").read_text(encoding="utf-8").partition("## In Python")[2]
    first_cells = re.findall(r"^\| (`.*?) \|", section.partition("\n## ")[0], re.MULTILINE)
    return re.findall(r"`(\w+)", " ".join(first_cells))


def entry(path, **options):
    return f"::: {path}\n    options: {json.dumps(options)}\n"


def public_entry(namespace, name):
    target = getattr(namespace, name)
    labels = {"heading": f"{namespace.__name__}.{name}".replace("mudrock", "mr", 1), "toc_label": name}
    if target is mr.VOID:
        return entry("mudrock.elastic.material.VOID", **labels)
    members = {"members": promised_of_a_well()} if target is mr.Well else {}
    return entry(f"{target.__module__}.{target.__qualname__}", **labels, **members)


def api_pages():
    """The Markdown of each generated page, by its path in the site."""
    pages = {}
    for page, namespace in NAMESPACES.items():
        names = [name for name in sorted(namespace.__all__) if not inspect.ismodule(getattr(namespace, name))]
        entries = [public_entry(namespace, name) for name in names]
        pages[f"api/{page}.md"] = "\n".join([f"# {namespace.__name__}\n", inspect.getdoc(namespace), "", *entries])
    pages["api/results.md"] = "\n".join(["# Results\n", *(entry(path, inherited_members=False) for path in RESULTS)])
    return pages


def on_files(files, config):
    from mkdocs.structure.files import File  # The tests read this module without MkDocs.

    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    # Seen from docs/, the README's links to the manual lose that folder, and its other links lead one folder up.
    index = re.sub(r"\]\((?!https?:|#)", "](../", readme).replace("](../docs/", "](").replace('src="docs/', 'src="')
    for path, text in {"index.md": index, **api_pages()}.items():
        files.append(File.generated(config, path, content=text))
    return files


def on_page_markdown(markdown, page, **_):
    """A link to a file of the repository that is not part of the site becomes the path of that file."""

    def relink(link):
        target = (DOCS / page.file.src_uri).parent.joinpath(link[2]).resolve()
        if target.is_relative_to(DOCS) or not target.exists():
            return link[0]  # MkDocs checks it.
        path = target.relative_to(DOCS.parent).as_posix()
        return f"`{path}`" if link[1] == target.name else f"{link[1]} (`{path}`)"

    return re.sub(r"\[([^\]]+)\]\((\.\./[^)#\s]+)\)", relink, markdown)
