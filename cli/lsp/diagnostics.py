"""rpp's diagnostics as the protocol's."""

from lsprotocol import types

from ...lang.source.diagnostics import Diagnostic
from ...lang.source.text import Span
from ...render.visible import visible
from .editing.snapshot import Snapshot

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}


def published(diagnostic: Diagnostic, snapshot: Snapshot) -> types.Diagnostic:
    """One that lies in an imported file shows at the import, and points into that file."""
    start = Span(snapshot.root.source, 0, 0)
    span, message, related = diagnostic.span or start, diagnostic.message, diagnostic.related
    if span.source.name != snapshot.root.path:
        related = ((span, message), *related)
        file = span.source.name.replace("\\", "/").rpartition("/")[2]
        message = f"{file}:{span.line}: {message}"
        span = snapshot.imported_by.get(span.source.name, start)
    help = f"\nhelp: {visible(diagnostic.help)}" if diagnostic.help else ""
    return types.Diagnostic(
        snapshot.root.range(span),
        visible(message) + help,
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.code,
        source="rpp",
        related_information=[
            types.DiagnosticRelatedInformation(text.location(place), visible(remark))
            for place, remark in related
            if (text := snapshot.texts.get(place.source.name))
        ],
    )
