- id: exactsub-check
  name: exactsub check
  description: Check the equations in LaTeX, Markdown and Jupyter notebooks.
  entry: exactsub check
  language: python
  files: \.(tex|md|ipynb)$
  # One call for all files, so that a chapter is reported as part of the book that includes it.
  require_serial: true
