site_name: ffp
use_directory_urls: false  # so that the built pages also work as plain files
exclude_docs: "*.py"
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  font: false
  features: [content.code.copy, navigation.sections]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            separate_signature: true
            show_signature_annotations: true
            docstring_section_style: list
            members_order: source
            filters: ["!^_"]
            docstring_options: {warn_missing_types: false}
nav:
  - index.md
  - Start:
      - tutorial.md
      - A study: study.md
      - An outbreak: outbreak.md
      - A landscape: landscape.md
  - Use:
      - graphs.md
      - maps.md
      - questions.md
      - times.md
      - weather.md
      - chance.md
      - methods.md
      - experiments.md
      - tuning.md
      - clusters.md
      - results.md
      - own-methods.md
      - best-known.md
      - certificates.md
  - Reference:
      - commands.md
      - api.md
      - glossary.md
      - benchmarks.md
      - upgrading.md
  - How it works:
      - The search: search.md
      - Proofs and bounds: proofs.md
      - certificate-format.md
      - The paper's matheuristic: matheuristic.md
      - architecture.md
      - contributing.md
extra_css:
  - tables.css
