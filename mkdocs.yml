site_name: selftrain
site_description: See, teach and try self-training of summary data for genetic risk scores
strict: true
use_directory_urls: false # the pages also open from a folder, without a server
hooks: [docs/hooks.py]
exclude_docs: |
  *.py
  __pycache__/
watch: [README.md, CHANGELOG.md, CONTRIBUTING.md, selftrain_core]

nav:
  - Overview: index.md
  - The dashboard: dashboard.md
  - The tour: tour.md
  - Teaching: teaching.md
  - Homework: homework.md
  - Homework answers: homework-answers.md
  - Serving and hosting: serving.md
  - Your own data: your-data.md
  - How tune works: tuning.md
  - The library: library.md
  - API reference: api.md
  - lassosum2 and LDpred2: nonlinear.md
  - The mathematics: mathematics.md
  - Benchmarks: benchmarks.md
  - Architecture: architecture.md
  - Contributing: CONTRIBUTING.md
  - Changelog: CHANGELOG.md

validation:
  anchors: warn
  unrecognized_links: warn
  absolute_links: warn

theme:
  name: readthedocs
  highlightjs: false # no page loads anything from elsewhere
  navigation_depth: 2
extra_css: [site.css]

markdown_extensions:
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            docstring_section_style: list
            merge_init_into_class: true
