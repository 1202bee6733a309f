"""The messages of the protocol, each handed to the module that answers it."""

import gc
import os
import signal

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from ...version import __version__
from ..exit_status import INTERRUPTED, SUCCESS
from .client import Client
from .documents import Documents
from .editing import navigation
from .editing.completion import completions
from .editing.descriptions import hover
from .editing.files import Files
from .editing.snapshot import Snapshot
from .lifecycle import Lifecycle
from .results import ANALYSE, CANCEL, code_lenses, inlay_hints

_ENDED_WITHOUT_SHUTDOWN = 1  # the protocol asks for this status


class Server(LanguageServer):
    documents: Documents  # from `initialize` on

    def __init__(self) -> None:
        # Whole texts: pygls applies partial edits with more line ends than the protocol has.
        super().__init__(
            "rpp", __version__, types.TextDocumentSyncKind.Full, protocol_cls=Lifecycle
        )
        self.client = Client(self)
        self.status = _ENDED_WITHOUT_SHUTDOWN

    def snapshot(self, uri: str) -> Snapshot | None:
        document = self.documents.current(uri)
        return self.documents.snapshot(document) if document else None


server = Server()


def serve() -> int:
    gc.enable()  # unlike the other commands, this one lives long
    # pygls would wait for its thread that reads the input. A child ends when its pipe closes.
    signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    requests, responses = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever else is printed stays out of the protocol
    server.start_io(requests, responses)
    return server.status


@server.feature(types.INITIALIZE)
def initialize(ls: Server, params: types.InitializeParams) -> None:
    limits = ls.client.limits(params.initialization_options)
    ls.documents = Documents(ls.client, Files(ls.workspace.position_codec), limits)


@server.feature(types.INITIALIZED)
def initialized(ls: Server, _: types.InitializedParams) -> None:
    ls.client.watch_programs()


@server.feature(types.SHUTDOWN)
def shutdown(ls: Server, _: None) -> None:
    ls.status = SUCCESS
    ls.documents.stop_all()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def did_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    opened = params.text_document
    ls.documents.open(opened.uri, opened.version, opened.text)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def did_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    if params.content_changes:
        changed = params.text_document
        ls.documents.edit(changed.uri, changed.version, params.content_changes[-1].text)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def did_save(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    ls.documents.save(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def did_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.documents.close(params.text_document.uri)


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def did_change_on_disk(ls: Server, _: types.DidChangeWatchedFilesParams) -> None:
    ls.documents.drop_stale()


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(ls: Server, params: types.DefinitionParams) -> types.Location | None:
    if not (snapshot := ls.snapshot(params.text_document.uri)):
        return None
    return navigation.definition(snapshot, snapshot.root.offset(params.position))


@server.feature(types.TEXT_DOCUMENT_HOVER)
def show_hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    if not (snapshot := ls.snapshot(params.text_document.uri)):
        return None
    is_markdown = ls.client.takes_markdown("text_document.hover.content_format")
    return hover(snapshot, snapshot.root.offset(params.position), is_markdown)


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
def complete(ls: Server, params: types.CompletionParams) -> list[types.CompletionItem]:
    if not (snapshot := ls.snapshot(params.text_document.uri)):
        return []
    formats = "text_document.completion.completion_item.documentation_format"
    offset = snapshot.root.offset(params.position)
    return list(completions(snapshot, offset, ls.client.takes_markdown(formats)))


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def symbols(
    ls: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
    if not (text := ls.documents.files.buffers.get(params.text_document.uri)):
        return None
    if ls.client.capability("text_document.document_symbol.hierarchical_document_symbol_support"):
        return navigation.symbols(text)
    return list(navigation.flat_symbols(text))


@server.feature(types.TEXT_DOCUMENT_CODE_LENS)
def lenses(ls: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    if not (document := ls.documents.current(params.text_document.uri)):
        return []
    return list(code_lenses(document, ls.documents.files.buffers[document.uri]))


@server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
def hints(ls: Server, params: types.InlayHintParams) -> list[types.InlayHint]:
    if not (document := ls.documents.current(params.text_document.uri)):
        return []
    return list(inlay_hints(document, ls.documents.files.buffers[document.uri], params.range))


@server.feature(types.WINDOW_WORK_DONE_PROGRESS_CANCEL)
def cancel_progress(ls: Server, params: types.WorkDoneProgressCancelParams) -> None:
    for document in ls.documents.opened.values():
        if document.run and document.run.token == params.token:
            ls.documents.cancel(document)


@server.command(ANALYSE)
def analyse(ls: Server, *uris: str) -> None:
    for uri in uris or ls.documents.opened:
        if document := ls.documents.current(uri):
            ls.documents.analyse(document)


@server.command(CANCEL)
def cancel(ls: Server, *uris: str) -> None:
    for document in ls.documents.opened.values():
        if not uris or document.uri in uris:
            ls.documents.cancel(document)
