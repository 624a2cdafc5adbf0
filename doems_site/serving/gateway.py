"""Between uvicorn and the site: a slow or silent client costs a socket, and not a thread.

asgiref's own adapter never closes a response, stores a body of any size, and goes on writing a
download whose client has left. Django's handler would hold a whole download in memory.
"""

import asyncio
import socket
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any

import h11
from asgiref.wsgi import WsgiToAsgiInstance
from django.conf import settings
from uvicorn.protocols.http.h11_impl import H11Protocol

from doems_site.environment import plain_address
from doems_site.serving import slots
from doems_site.serving.middleware import UNSTORED

_PIECE_BYTES, _ENDLESS_BYTES = 2**16, 2**30
# Threads that heavy work can never take.
_PAGE_THREADS = 4
# A few requests wait in each process, so that it is never idle while the next one is read.
_SHORT_LINE, _LONGEST_PAUSE_SECONDS = 3, 0.25


class Gateway:
    """A WSGI application as an ASGI one. A request gets its thread once all of it has come."""

    def __init__(self, application: Callable[..., Any]) -> None:
        self._application, self._under_way = application, 0
        threads = slots.requests.count + slots.downloading.count + _PAGE_THREADS
        self._threads = ThreadPoolExecutor(threads, "request")

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        # On a full disk, even closing the file fails.
        with suppress(OSError), SpooledTemporaryFile(_PIECE_BYTES) as body:
            if (about_body := await _received(receive, body)) is None:
                return
            # X_Forwarded_For would pass for X-Forwarded-For.
            scope["headers"] = [header for header in scope["headers"] if b"_" not in header[0]]
            adapter: Any = WsgiToAsgiInstance(self._application, duplicate_header_limit=0)
            adapter.scope = scope
            environ = adapter.build_environ(scope, body) | about_body
            self._under_way += 1
            try:
                await self._respond(environ, receive, send)
            finally:
                self._under_way -= 1

    async def _respond(self, environ: dict[str, Any], receive: Any, send: Any) -> None:
        loop, unsent = asyncio.get_running_loop(), []
        client_left = loop.create_task(receive())

        def start_response(status: str, headers: list[tuple[str, str]]) -> None:
            if self._under_way > 1:  # so that this client's next request can find an idle process
                headers = [*headers, ("Connection", "close")]
            named = [(k.encode("latin-1"), v.strip().encode("latin-1")) for k, v in headers]
            unsent.append(
                {"type": "http.response.start", "status": int(status[:3]), "headers": named}
            )

        async def write(piece: bytes, more: bool) -> None:
            if unsent:
                await send(unsent.pop())
            await send({"type": "http.response.body", "body": piece, "more_body": more})

        def all_but_the_last_piece() -> bytes:
            piece = b""
            with closing(self._application(environ, start_response)) as response:
                for chunk in () if environ["REQUEST_METHOD"] == "HEAD" else response:
                    if len(piece) >= _PIECE_BYTES:
                        asyncio.run_coroutine_threadsafe(write(piece, True), loop).result()
                        piece = b""
                    if client_left.done():
                        break
                    piece += chunk
            return piece

        try:
            await write(await loop.run_in_executor(self._threads, all_but_the_last_piece), False)
        finally:
            client_left.cancel()


async def _received(receive: Any, body: IO[bytes]) -> dict[str, str] | None:
    """What WSGI's environment is to say of the body; None if the client has left.

    A body that cannot be stored is still read to its end, or browsers would show no message.
    """
    length, about_body = 0, dict[str, str]()
    while (message := await receive())["type"] == "http.request":
        length += len(message["body"])
        is_last = not message["more_body"] or length > _ENDLESS_BYTES
        try:
            if length <= settings.MAX_REQUEST_BYTES and not about_body:
                body.write(message["body"])
                if is_last:
                    body.seek(0)
        except OSError:
            about_body[UNSTORED] = "yes"
        if is_last:
            return about_body | {"CONTENT_LENGTH": str(length)}
    return None


class Connection(H11Protocol):
    """Uvicorn waits for ever on a client that stops sending or reading.

    This rests on its internals, so pyproject.toml bounds its version.
    """

    silent_seconds = 30.0
    most = 400

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        if self.client:
            self.client = plain_address(self.client[0]), self.client[1]
        self._heard, self._unsent = time.monotonic(), 0
        self._timer = self.loop.call_later(self.silent_seconds / 10, self._check)
        if len(self.connections) > self.most:
            others: Any = self.connections
            stalled = (c for c in others if c._awaits_client() and not c.transport.is_closing())
            min(stalled, key=lambda c: c._heard, default=self).transport.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._heard = time.monotonic()
        super().data_received(data)

    def resume_writing(self) -> None:
        self._heard = time.monotonic()
        super().resume_writing()

    def _awaits_client(self) -> bool:
        sending = self.conn.their_state in (h11.IDLE, h11.SEND_BODY)
        return sending or self.transport.get_write_buffer_size() > 0

    def _check(self) -> None:
        unsent = self.transport.get_write_buffer_size()
        if unsent != self._unsent or not self._awaits_client():
            self._heard, self._unsent = time.monotonic(), unsent
        if time.monotonic() - self._heard > self.silent_seconds:
            self.transport.abort()
        else:
            self._timer = self.loop.call_later(self.silent_seconds / 10, self._check)


class Loop(asyncio.SelectorEventLoop):
    """Accepts no client while it has many pages to draw, so that a freer process can.

    Asyncio's own takes every connection that it sees, however long its queue.
    """

    async def create_server(self, protocol: Any, **options: Any) -> Any:  # type: ignore[override]
        server = await super().create_server(protocol, start_serving=False, **options)
        self._accepting = self.create_task(self._accept(protocol, options["sock"]))
        return server

    async def _accept(self, protocol: Any, listener: socket.socket) -> None:
        while listener.fileno() >= 0:
            try:
                client, _ = await self.sock_accept(listener)
                await self.connect_accepted_socket(protocol, client)
            except OSError:  # the client has left, or descriptors have run out
                await asyncio.sleep(0.01)
            deadline = time.monotonic() + _LONGEST_PAUSE_SECONDS
            while len(slots.in_line) > _SHORT_LINE and time.monotonic() < deadline:
                await asyncio.sleep(0.005)


HTTP_OPTIONS: dict[str, Any] = {
    "http": Connection,
    "loop": f"{__name__}:Loop",
    "ws": "none",
    "lifespan": "off",
    "log_config": None,
    "access_log": False,  # it would hold query strings
    "server_header": False,
    "h11_max_incomplete_event_size": 2**18,  # links carry whole data sets
    "timeout_graceful_shutdown": 3,
}
