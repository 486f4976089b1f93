title: Transport optimisation, reproduced
author: the transport-repro contributors
copyright: "2026"
# repro.site.extension keeps the build to the pages of _toc.yml.
only_build_toc_files: false
exclude_patterns: [_build, .venv, dist, runs, .hypothesis, ".*_cache", "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: force
  timeout: -1
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  use_repository_button: false
  home_page_in_navbar: true

launch_buttons:
  notebook_interface: ""

sphinx:
  config:
    # In place of the defaults, whose Thebe scripts point at a server and raise errors.
    extensions:
      - jupyter_book
      - myst_nb
      - repro.site.extension
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_book_theme
      - sphinx_comments  # Unused, but Jupyter Book always configures it.
      - sphinx_copybutton
      - sphinx_external_toc
      - sphinxcontrib.bibtex
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_reference_style: author_year
    html_css_files: [book.css, print.css]
    html_js_files: [book.js, print.js]
    html_static_path: [book/_static]
    html_theme_options:
      # The theme would otherwise show a second search box.
      navbar_persistent: []
      use_download_button: true
    myst_heading_anchors: 3
    napoleon_use_ivar: true
    napoleon_attr_annotations: false
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
