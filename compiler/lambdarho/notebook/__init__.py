"""Jupyter: results as HTML, and the `%%lrho` cell. Only `magics` imports IPython."""
