"""Where the page goes."""

import os

from ...analysis.explain.explanation import Explanation
from ...analysis.request.checked_options import Settings
from ...analysis.request.recipe import record
from ...lang.source.text import Source
from ...lang.source.writing import require_writable, unwritable, write_atomically
from ...render.html.page import View, document


def require_destination(path: str, source: Source, settings: Settings) -> None:
    """Fail before the analysis if the page cannot be written, or would replace what is needed."""
    require_writable(path, [source.name])
    if settings.certificate and os.path.realpath(settings.certificate) == os.path.realpath(path):
        raise unwritable(path, "--certificate names the same file")
    # The model is read an extra time only where an import could be at stake.
    if os.path.isfile(path) and "import" in source.text:
        recipe, _ = record(source, settings.shape, settings.eps)
        require_writable(path, [imported.name for imported in recipe.imports.values()])


def write_page(path: str, explanation: Explanation, view: View) -> None:
    write_atomically(path, [document(explanation, view).encode()])
