"""Keeps the server within the number of files that the system lets it open. Each connection is one.

A browser loads a page over up to six connections, leaves them open, and then opens its websocket.
"""

import contextlib
import copy
import socket
import sys
import weakref
from collections.abc import Iterable
from typing import Any, NamedTuple

from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPMessageDelegate
from tornado.ioloop import IOLoop
from tornado.iostream import IOStream

IDLE_SECONDS = 5
"""A connection that sends no request for this long is closed. Websockets stay."""

IDLE_SECONDS_IN_A_CROWD = 0.2
"""For one that has had an answer. A browser that finds it closed asks again on a new one."""

OWN_FILES = 64
"""Kept free for the log, the event loop, the helper processes' pipes, and modules that are loaded late."""

FILES_WANTED = (2**20, 2**16, 24_576, 10_240, 4096, 1024)
"""macOS reports no hard limit, and yet refuses more than one of the middle two, by its version."""

SELECT_LIMIT = 512
"""On Windows Tornado waits with select(), and Python's takes no more sockets than this."""

BACKLOG = 4096
RETRY_SECONDS = 0.02


def raise_file_limit() -> int:
    """As far as the system lets this process. Gives the limit that then holds."""
    if sys.platform == "win32":
        return SELECT_LIMIT
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return FILES_WANTED[0]
    for wanted in FILES_WANTED:
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        with contextlib.suppress(ValueError, OSError):
            if allowed > soft:
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
                return allowed
    return soft


class Room(NamedTuple):
    """How a limit on open files is shared out."""

    files: int

    @property
    def connections(self) -> int:
        return max(self.files - OWN_FILES, 8)

    @property
    def pages(self) -> int:
        """Each holds a websocket. The last quarter of the connections stays free for loading pages."""
        return self.connections * 3 // 4

    @property
    def seats(self) -> int:
        """One page in ten is left for those who follow a link, or open a second tab."""
        return self.pages * 9 // 10


class PatientServer(HTTPServer):
    """Takes a connection only while there is a file for it. The others wait in the system's queue, and none fails."""

    def initialize(self, *args: Any, room: Room, **options: Any) -> None:  # type: ignore[override]
        options["idle_connection_timeout"] = IDLE_SECONDS
        super().initialize(*args, **options)
        self._room = room
        self._streams: weakref.WeakSet[IOStream] = weakref.WeakSet()
        self._used: weakref.WeakSet[object] = weakref.WeakSet()
        self._is_crowded = False
        self._hasty = copy.copy(self.conn_params)
        self._hasty.header_timeout = IDLE_SECONDS_IN_A_CROWD

    def start_request(self, server_conn: object, request_conn: Any) -> HTTPMessageDelegate:
        """Called as a connection begins to wait for a request, its first or a later one."""
        if self._is_crowded and server_conn in self._used:
            request_conn.params = self._hasty
        self._used.add(server_conn)
        return super().start_request(server_conn, request_conn)

    def add_sockets(self, sockets: Iterable[socket.socket]) -> None:
        for listener in sockets:
            listener.listen(BACKLOG)
            self._watch(listener)

    def _watch(self, listener: socket.socket) -> None:
        IOLoop.current().add_handler(listener, lambda *_: self._accept(listener), IOLoop.READ)

    def _pause(self, listener: socket.socket) -> None:
        IOLoop.current().remove_handler(listener)
        IOLoop.current().call_later(RETRY_SECONDS, self._watch, listener)

    def _accept(self, listener: socket.socket) -> None:
        free = self._room.connections - sum(not stream.closed() for stream in self._streams)
        self._is_crowded = free < self._room.connections // 2
        if free <= 0:
            self._pause(listener)
        for _ in range(min(free, 64)):
            try:
                connection, address = listener.accept()
            except BlockingIOError:
                return
            except OSError:
                # The caller has hung up already, or the whole system is out of files.
                self._pause(listener)
                return
            stream = IOStream(connection, max_buffer_size=self.max_buffer_size)
            self._streams.add(stream)
            self.handle_stream(stream, address)
