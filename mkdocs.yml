site_name: Tailrace
site_description: Which hydropower investments are worth making, and the evidence

theme:
  name: material
  font: false # The reader's own fonts, so the site calls no other host.
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

plugins: [search]
markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - How to:
      - how-to/inputs.md
      - how-to/fetching.md
      - how-to/register.md
      - how-to/projects.md
      - how-to/comparing.md
      - how-to/report.md
      - how-to/queries.md
      - how-to/python.md
      - how-to/dagster.md
      - how-to/operations.md
      - how-to/upgrading.md
  - Methods:
      - methods/data-quality.md
      - methods/simulation.md
      - methods/calibration.md
      - methods/flexibility.md
      - methods/dispatch.md
      - methods/prices.md
      - methods/economics.md
      - methods/costs.md
      - methods/decisions.md
      - methods/capital-plan.md
      - Other studies:
          - methods/studies.md
          - methods/benefits-foregone.md
          - methods/sizing.md
          - methods/cascades.md
          - methods/levelized-cost.md
      - validation.md
  - Reference:
      - reference/settings.md
      - reference/plants.md
      - reference/inventory.md
      - reference/file-formats.md
      - reference/price-files.md
      - reference/registers.md
      - data-dictionary.md
      - performance.md
      - architecture.md
