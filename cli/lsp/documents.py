"""The open documents, and the one rule for them: results go the moment that their text does."""

import asyncio
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from .background.child import AnalysisFailed, run_job
from .background.job import Job, Limits, Results
from .client import Client
from .diagnostics import published
from .editing.files import Files
from .editing.snapshot import Snapshot

_TYPING_PAUSE_SECONDS = 0.1
_MOST_CHILDREN = 2


class Run(NamedTuple):
    task: asyncio.Task[None]
    token: str
    end_progress: Callable[[], None]


@dataclass
class Document:
    uri: str
    version: int
    snapshot: Snapshot | None = None  # None from an edit until it is next needed
    results: Results = field(default_factory=Results)
    run: Run | None = None
    pending_check: asyncio.TimerHandle | None = None


class Documents:
    def __init__(self, client: Client, files: Files, limits: Limits) -> None:
        self.client, self.files, self.limits = client, files, limits
        self.opened: dict[str, Document] = {}
        self._children = asyncio.Semaphore(_MOST_CHILDREN)

    def open(self, uri: str, version: int, content: str) -> None:
        self.opened.setdefault(uri, Document(uri, version))
        self.edit(uri, version, content)
        self.analyse(self.opened[uri])

    def edit(self, uri: str, version: int, content: str) -> None:
        if document := self.opened.get(uri):
            document.version = version
            self.files.put(uri, content)
            self._invalidate(document)
            self.drop_stale()

    def save(self, uri: str) -> None:
        """Analyses the document, and those that import it and have no results."""
        if saved := self.current(uri):
            self.analyse(saved)
            path = self.files.buffers[uri].path
            for other in self.opened.values():
                is_idle = not (other.run or other.results.lenses)
                if is_idle and path in self.snapshot(other).imported_by:
                    self.analyse(other)

    def close(self, uri: str) -> None:
        if document := self.opened.pop(uri, None):
            self._stop(document)
            self._cancel_check(document)
            del self.files.buffers[uri]
            self.client.publish(uri, None, [])
            self.drop_stale()

    def stop_all(self) -> None:
        for document in self.opened.values():
            self._stop(document)
            self._cancel_check(document)

    def current(self, uri: str) -> Document | None:
        """Not every editor reports changes on disk, so each request looks for them."""
        self.drop_stale()
        return self.opened.get(uri)

    def snapshot(self, document: Document) -> Snapshot:
        if document.snapshot is None:
            document.snapshot = Snapshot(self.files.buffers[document.uri], self.files)
        return document.snapshot

    def drop_stale(self) -> None:
        for document in self.opened.values():
            if document.snapshot and not document.snapshot.is_current():
                self._invalidate(document)

    def analyse(self, document: Document) -> None:
        self._stop(document)
        document.results = Results()
        self._publish(document)
        snapshot = self.snapshot(document)
        if snapshot.program:
            job = Job(snapshot.root.source, snapshot.imports, self.limits)
            progress = self.client.show_progress(f"analysing {os.path.basename(job.source.name)}")
            document.run = Run(asyncio.create_task(self._run(document, job)), *progress)
        self.client.refresh_results()

    def cancel(self, document: Document) -> None:
        """What was proved before stays."""
        if document.run:
            self._stop(document)
            self.client.refresh_results()

    async def _run(self, document: Document, job: Job) -> None:
        def show(results: Results) -> None:
            self.drop_stale()
            if document.run and document.run.task is asyncio.current_task():
                document.results = results
                self._publish(document)
                self.client.refresh_results()

        try:
            async with self._children:
                await run_job(job, show)
        except AnalysisFailed as failure:
            name = os.path.basename(job.source.name)
            self.client.warn(f"the analysis of {name} failed: {failure}")
        if document.run and document.run.task is asyncio.current_task():
            self.cancel(document)

    def _stop(self, document: Document) -> None:
        if run := document.run:
            document.run = None
            run.task.cancel()
            run.end_progress()

    def _invalidate(self, document: Document) -> None:
        dropped, was_running = document.results, bool(document.run)
        self._stop(document)
        document.snapshot, document.results = None, Results()
        if dropped.warnings:  # it had results, and so no errors
            self.client.publish(document.uri, document.version, [])
        if dropped.lenses or was_running:
            self.client.refresh_results()
        self._cancel_check(document)
        document.pending_check = asyncio.get_running_loop().call_later(
            _TYPING_PAUSE_SECONDS, self._publish, document
        )

    def _cancel_check(self, document: Document) -> None:
        if document.pending_check:
            document.pending_check.cancel()
            document.pending_check = None

    def _publish(self, document: Document) -> None:
        self._cancel_check(document)
        snapshot = self.snapshot(document)
        found = [*snapshot.errors, *document.results.warnings]
        self.client.publish(document.uri, document.version, [published(d, snapshot) for d in found])
