"""Results as HTML: the page of `rpp explain --html`, and the display in Jupyter."""
