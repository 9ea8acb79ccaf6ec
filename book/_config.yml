title: Dispersive Shocks on a Lattice
author: the authors of dmkdv-lib, after a paper by S. Yang
copyright: "2026"
only_build_toc_files: true
bibtex_bibfiles: [references.bib]

execute:
  # Inline execution has no cache to go stale, and lets the prose quote results with {eval}.
  execute_notebooks: inline
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true
latex:
  use_jupyterbook_latex: false # it would force a serial build

sphinx:
  recursive_update: true
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    figure_links: _ext
    folds: _ext
    formula_lines: _ext
    notebook_downloads: _ext
    one_page: _ext
    parallel_chapters: _ext
    private_kernels: _ext
    redirects: _ext
    repository: _ext
    search_passages: _ext
    static_output: _ext
  config:
    # A failed cell is a warning, which -W makes fatal. Raising would lose the cell's message.
    nb_execution_show_tb: true
    math_numfig: false # number the equations within each page, as JupyterLab does
    nb_eval_name_regex: ".+"
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 3
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    napoleon_use_param: false # it would repeat the text of "dt, dx" for each name
    napoleon_attr_annotations: false
    autodoc_preserve_defaults: true
    # Links to other projects would need the network at build time.
    nitpick_ignore_regex: [["py:.*", "(concurrent|matplotlib|xarray)[.].*"]]
    html_theme_options:
      back_to_top_button: false # it floats over the controls of figures
      navbar_persistent: []
