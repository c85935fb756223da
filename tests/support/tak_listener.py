"""Stands in for a TAK server on loopback, and keeps the events that it is sent."""

import socketserver
import threading
from contextlib import contextmanager


class _Stream(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"<event/>")
        self.server.events += [b"<?xml" + each for each in self.rfile.read().split(b"<?xml")[1:]]


class _Datagram(socketserver.BaseRequestHandler):
    def handle(self):
        self.server.events.append(self.request[0])


@contextmanager
def listening(scheme):
    """Yields the address, and the list to which each event is added."""
    kind, handler = (socketserver.TCPServer, _Stream) if scheme == "tcp" else (socketserver.UDPServer, _Datagram)
    with kind(("127.0.0.1", 0), handler) as server:
        server.events = []
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"{scheme}://127.0.0.1:{server.server_address[1]}", server.events
        finally:
            server.shutdown()
