# `make docs` builds this. The menu comes from the contents in docs/README.md: see manual/hooks.py.
site_name: harmattan
site_description: Where in Nigeria wind and solar pay, and at what cost of capital
site_dir: build/manual
strict: true
hooks: [manual/hooks.py]
watch: [src]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the theme would fetch its fonts from another host
  icon:
    logo: material/wind-power
  palette:
    primary: blue grey
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

extra_css: [repository/manual/style.css]

extra:
  generator: false
  # Lets search work from a folder, with no server.
  polyfills: [repository/node_modules/iframe-worker/shim/index.js]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # As GitHub names headings, so that one link works in both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - offline
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            filters: ["!^_", "!^(as_json|headline|summary|write|has_workbook|folder)$"]
            heading_level: 2
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
