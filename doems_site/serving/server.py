"""Waitress, made to drop clients that stop reading, and not to store a body that we refuse."""

import socket
import time
from typing import Any

from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server

from doems_site.serving import slots

# Threads that heavy work can never take.
_PAGE_THREADS = 4
_SILENT_SECONDS = 30


class _Body(OverflowableBuffer):
    """An oversized body is read to its end, or a browser would not show our message."""

    length = 0

    def append(self, data: bytes) -> None:
        self.length += len(data)
        if self.length <= settings.MAX_REQUEST_BYTES:
            super().append(data)

    def __len__(self) -> int:
        return self.length


class _Parser(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = body = _Body(self.adj.inbuf_overflow)
            if self.content_length > settings.MAX_REQUEST_BYTES:
                body.length = self.content_length


class _Channel(HTTPChannel):
    """Waitress's own timeout spares a request under way, which would keep its thread and slot."""

    parser_class = _Parser
    _last_drained = 0.0

    def writable(self) -> bool:
        now = time.time()
        if not self.total_outbufs_len:
            self._last_drained = now
        elif now - max(self._last_drained, self.last_activity) > self.adj.channel_timeout:
            self.handle_close()
            return False
        return super().writable()


def _threads_for(crowd: int) -> int:
    """No more than are needed: with idle threads to spare, the slowest pages get slower."""
    return max(crowd, settings.COMPUTING_SLOTS) + settings.DOWNLOAD_SLOTS + _PAGE_THREADS


def server_on(listener: socket.socket, silent_seconds: int = _SILENT_SECONDS) -> Any:
    options: dict[str, Any] = {
        "threads": _threads_for(0),
        "connection_limit": 500,
        "channel_timeout": silent_seconds,
        "recv_bytes": 2**18,
        "outbuf_high_watermark": 2**20,
    }
    if settings.HTTPS:
        headers = {"x-forwarded-for", "x-forwarded-proto"}
        options |= {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": headers}
    server: Any = create_server(get_internal_wsgi_application(), sockets=[listener], **options)
    server.channel_class = _Channel
    slots.crowd.on_change = lambda size: server.task_dispatcher.set_thread_count(_threads_for(size))
    return server
