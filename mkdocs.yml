# The manual as a site: `make docs`. docs/hooks.py adds the index page and the pages of the API.
site_name: mudrock
site_dir: build/site
strict: true
use_directory_urls: false
hooks: [docs/hooks.py]
exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # The site asks nothing of other hosts.
  palette: { primary: brown, accent: deep orange }
  features: [navigation.sections, content.code.copy, search.highlight]

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 2
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # The same anchors as on GitHub

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Start here: index.md
  - Wells and seismic:
      - guides/study.md
      - guides/shear-log.md
      - guides/anisotropy.md
      - guides/pressure.md
      - guides/illitization.md
      - guides/fluid-substitution.md
      - guides/seismic.md
      - guides/invert.md
  - Any recipe:
      - guides/calibration.md
      - guides/explore.md
      - guides/cubes.md
  - Plugs and images:
      - guides/laboratory.md
      - guides/frequency.md
      - guides/textures.md
      - guides/pores.md
      - guides/voxels.md
      - guides/ams.md
  - Reference:
      - reference/commands.md
      - reference/recipes.md
      - reference/wells.md
      - reference/files.md
      - reference/orientation-files.md
      - reference/conventions.md
      - reference/models.md
      - reference/minerals.md
      - reference/calibration.md
      - reference/papers.md
      - reference/validation.md
      - reference/performance.md
      - upgrading.md
      - architecture.md
  - Python API:
      - reference/api.md
      - api/mudrock.md
      - api/results.md
      - api/logs.md
      - api/seismic.md
      - api/clay.md
      - api/lab.md
      - api/fabric.md
