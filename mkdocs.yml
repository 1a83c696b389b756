# The manual. `mkdocs build --strict` checks it, and `mkdocs serve` shows it while you write.
# It is read from the disk with no network, so it may load nothing from elsewhere.
site_name: Seasonal manual
site_dir: build/manual
use_directory_urls: false
hooks: [scripts/manual_hooks.py]
plugins: [search]
extra_css: [style.css]

theme:
  name: material
  font: false
  favicon: images/logo.svg
  logo: images/logo.svg
  palette: { primary: custom, accent: custom }
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

markdown_extensions:
  - pymdownx.arithmatex: { generic: true, tex_inline_wrap: ["", ""], tex_block_wrap: ["", ""] }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

extra:
  generator: false
  # What F1 opens in each step of the app.
  steps:
    start: index.md
    data: tutorial.md#data
    explore: exploring.md
    models: tutorial.md#models
    run: tutorial.md#run
    skill: tutorial.md#skill
    compare: exploring.md#comparing-what-you-tried
    forecast: tutorial.md#forecast
    issue: issuing.md
    verify: tutorial.md#verify

nav:
  - Start:
      - Welcome: index.md
      - Installing: installing.md
      - The desktop app: tutorial.md
      - Languages: languages.md
      - Gallery: gallery.md
      - Coming from CPT: coming-from-cpt.md
      - Coming from PyCPT: coming-from-pycpt.md
  - Lessons:
      - 1. Stations to a bulletin: lesson-stations.md
      - 2. A multi-model forecast: lesson-multi-model.md
      - 3. Reading skill: lesson-skill.md
      - A notebook example: notebook.md
  - Data:
      - Data formats: data-formats.md
      - Station tables: station-tables.md
      - Downloading data: downloading.md
      - Preparing data: preparing-data.md
      - Exploring and comparing: exploring.md
  - Models and skill:
      - Choosing a method: methods.md
      - The equations: equations.md
      - Several dynamical models: multi-model.md
      - Probability and MOS methods: methods-probabilities.md
      - Other regressions: methods-textbook.md
      - Validation: validation.md
      - Scores: scores.md
  - Products:
      - Maps: maps.md
      - Other categories, odds and ensembles: categories.md
      - Bulletins and exports: products.md
      - Your own interval: judgement.md
      - Triggers for early action: triggers.md
      - Updating a season under way: updating.md
      - Issuing: issuing.md
      - Verifying: verifying.md
      - Batches and packed projects: operations.md
  - Reference:
      - Glossary: glossary.md
      - Project file and commands: project-file.md
      - Every setting: settings.md
      - The results folder: results.md
      - Python: python-api.md
      - Speed: performance.md
      - References: references.md
  - The project:
      - Overview and limits: overview.md
      - Changes: changelog.md
      - Architecture: architecture.md
      - Contributing: contributing.md
