"""What the server tells the editor unasked, as far as that editor understands it."""

import math
from collections.abc import Callable
from functools import reduce
from uuid import uuid4

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from .background.job import Limits


class Client:
    def __init__(self, server: LanguageServer) -> None:
        self.server = server

    def capability(self, path: str) -> object:
        capabilities: object = self.server.client_capabilities
        return reduce(lambda owner, name: getattr(owner, name, None), path.split("."), capabilities)

    def takes_markdown(self, path: str) -> bool:
        formats = self.capability(path)
        return isinstance(formats, list | tuple) and types.MarkupKind.Markdown in formats

    def warn(self, message: str) -> None:
        params = types.ShowMessageParams(types.MessageType.Warning, f"rpp: {message}")
        self.server.window_show_message(params)

    def publish(self, uri: str, version: int | None, found: list[types.Diagnostic]) -> None:
        params = types.PublishDiagnosticsParams(uri=uri, diagnostics=found, version=version)
        self.server.text_document_publish_diagnostics(params)

    def refresh_results(self) -> None:
        if self.capability("workspace.code_lens.refresh_support"):
            self.server.workspace_code_lens_refresh(None)
        if self.capability("workspace.inlay_hint.refresh_support"):
            self.server.workspace_inlay_hint_refresh(None)

    def watch_programs(self) -> None:
        if self.capability("workspace.did_change_watched_files.dynamic_registration"):
            options = {"watchers": [{"globPattern": "**/*.rpp"}]}
            watch = types.Registration("rpp", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            self.server.client_register_capability(types.RegistrationParams([watch]))

    def show_progress(self, message: str) -> tuple[str, Callable[[], None]]:
        """A token, and what to call at the end. The work does not wait for the editor's answer."""
        token, progress, is_over = str(uuid4()), self.server.work_done_progress, False

        def begin(*_: object) -> None:
            if is_over:
                progress.tokens.pop(token, None)
            else:
                news = types.WorkDoneProgressBegin(title="rpp", message=message, cancellable=True)
                progress.begin(token, news)

        def end() -> None:
            nonlocal is_over
            is_over = True
            if token in progress.tokens:
                progress.end(token, types.WorkDoneProgressEnd())

        if self.capability("window.work_done_progress"):
            progress.create(token, begin)
        return token, end

    def limits(self, options: object) -> Limits:
        """From the initialization options. A bad one is reported, and keeps its default."""
        given = options if isinstance(options, dict) else {}

        def positive(name: str, default: float, kinds: tuple[type, ...], noun: str) -> float:
            value = given.get(name)
            if value is not None and type(value) in kinds and 0 < value < math.inf:
                return float(min(value, 1e15))
            if value is not None:
                self.warn(f"the option `{name}` must be a positive {noun}; using {default}")
            return default

        defaults = Limits()
        return Limits(
            positive("timeout", defaults.timeout, (int, float), "number of seconds"),
            int(positive("maxStates", defaults.max_states, (int,), "integer")),
        )
