"""A pytest-lsp client that drives the real server over standard input and output."""

import asyncio
import re
import sys

import pytest_asyncio
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
EVERYTHING = types.Range(types.Position(0, 0), types.Position(10**6, 0))


class Editor:
    """Files are named relative to `folder`. A place is a piece of text with `‸` for the cursor."""

    def __init__(self, client, folder, encoding):
        self.client, self.folder, self.encoding = client, folder, encoding
        self.texts, self.version, self.refreshes = {}, 0, []
        for method in (types.WORKSPACE_CODE_LENS_REFRESH, types.WORKSPACE_INLAY_HINT_REFRESH):
            client.feature(method)(self.counter(method))
        client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda params: None)

    def counter(self, method):
        return lambda params: self.refreshes.append(method)

    def uri(self, name):
        return (self.folder / name).as_uri()

    def id(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def write(self, name, text):
        self.texts[name] = text
        (self.folder / name).write_bytes(text.encode())

    def open(self, name, text):
        self.write(name, text)
        item = types.TextDocumentItem(self.uri(name), "rpp", self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def edit(self, name, text):
        self.texts[name], self.version = text, self.version + 1
        document = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri(name))
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def save(self, name):
        self.write(name, self.texts[name])
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.id(name)))

    def close(self, name):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id(name)))

    def position(self, name, place):
        text, (codec, unit) = self.texts[name], CODECS[self.encoding]
        before = text[: text.index(place.replace("‸", "")) + place.index("‸")]
        lines = re.split("\r\n|\r|\n", before)
        return types.Position(len(lines) - 1, len(lines[-1].encode(codec)) // unit)

    async def until(self, condition):
        async with asyncio.timeout(120):
            while not (found := condition()):
                await asyncio.sleep(0.01)
        return found

    async def diagnostics(self, name):
        return await self.until(lambda: self.client.diagnostics.get(self.uri(name)))

    async def hover(self, name, place):
        params = types.HoverParams(self.id(name), self.position(name, place))
        return await self.client.text_document_hover_async(params)

    async def definition(self, name, place):
        params = types.DefinitionParams(self.id(name), self.position(name, place))
        found = await self.client.text_document_definition_async(params)
        return found and (found.uri, found.range.start)

    async def completions(self, name, place):
        params = types.CompletionParams(self.id(name), self.position(name, place))
        return {item.label for item in await self.client.text_document_completion_async(params)}

    async def lenses(self, name):
        """The titles on each line."""
        found = {}
        for lens in await self.client.text_document_code_lens_async(
            types.CodeLensParams(self.id(name))
        ):
            found.setdefault(lens.range.start.line, []).append(lens.command.title)
        return found

    async def is_analysing(self, name):
        return "analysing… (cancel)" in (await self.lenses(name)).get(0, ())

    async def results(self, name):
        async with asyncio.timeout(120):
            while await self.is_analysing(name):
                await asyncio.sleep(0.05)
        return await self.lenses(name)

    async def hints(self, name):
        params = types.InlayHintParams(text_document=self.id(name), range=EVERYTHING)
        return {
            h.position.line: h for h in await self.client.text_document_inlay_hint_async(params)
        }


@pytest_asyncio.fixture
async def start_editor(tmp_path):
    clients = []

    async def start(encoding="utf-16", **options):
        client = await ClientServerConfig([sys.executable, "-m", "rpp", "lsp", "--stdio"]).start()
        clients.append(client)
        folder = tmp_path / "my prögrams"
        folder.mkdir(exist_ok=True)
        editor = Editor(client, folder, encoding)
        capabilities = client_capabilities("neovim@v0.11")
        capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
        capabilities.workspace.code_lens = types.CodeLensWorkspaceClientCapabilities(True)
        options = {"timeout": 100, **options}
        await client.initialize_session(
            types.InitializeParams(capabilities, initialization_options=options)
        )
        return editor

    yield start
    for client in clients:
        if client._server.returncode is None:
            await client.shutdown_session()
            assert client._server.returncode == 0
        await client.stop()
        assert not [each for each in client.messages if each.type == types.MessageType.Error]
