"""The embedded XMPP server's process: pyjabber on a free loopback port, and nothing else.

It prints its port, and keeps its files in the folder that it is given. When its standard input closes,
which also happens if the parent is killed, it removes that folder and ends.
"""

import asyncio
import os
import shutil
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from larrey.agents.transports.certificates import write_certificate

_IDLE_SECONDS = 24 * 3600


def _confine_pyjabber() -> None:
    import pyjabber.plugins.PluginManager
    import pyjabber.server

    pyjabber.server.logger.remove()
    # Left alone, it would listen on the LAN address too, dial any domain that a client addresses,
    # fork workers that outlive it, and insist on its HTTP upload service.
    pyjabber.server.setup_query_local_ip = lambda: None
    pyjabber.server.server_connection_worker = asyncio.Event().wait
    pyjabber.server.ProcessPoolExecutor = ThreadPoolExecutor
    pyjabber.plugins.PluginManager.HTTPFieldUpload = lambda: None


def _mend_stream_restart() -> None:
    """pyjabber forgets the old stream only after the TLS handshake, by when a quick client has opened the new one."""
    from pyjabber.network.parsers.XMLParser import XMLParser

    start_element, forget_stream = XMLParser.startElementNS, XMLParser.reset_stack

    def start_element_or_stream(parser: object, name: tuple[str, str], *rest: object) -> None:
        if name == ("http://etherx.jabber.org/streams", "stream"):
            forget_stream(parser)
        start_element(parser, name, *rest)

    XMLParser.startElementNS = start_element_or_stream
    XMLParser.reset_stack = lambda _: None


async def _serve(folder: Path) -> None:
    tempfile.tempdir = str(folder)
    from pyjabber.server import Server
    from pyjabber.server_parameters import Parameters

    _confine_pyjabber()
    _mend_stream_restart()
    # New for each run, because the key of pyjabber's own authority is public.
    write_certificate(folder)
    server = Server(
        Parameters(
            host="localhost",
            client_port=0,
            server_port=0,
            connection_timeout=_IDLE_SECONDS,
            database_path=str(folder / "accounts.db"),
            cert_path=str(folder),
            # Without the upload plugin it opens no HTTP port.
            plugins=["jabber:iq:register", "jabber:x:data", "urn:xmpp:ping"],
        )
    )
    server._host = "127.0.0.1"
    running = asyncio.create_task(server.start())
    await asyncio.wait([running, asyncio.create_task(server.ready.wait())], return_when=asyncio.FIRST_COMPLETED)
    if not running.done():
        server._server_listener.close()
        print(server._client_listener.sockets[0].getsockname()[1], flush=True)
        # Nobody reads on, and a full pipe would stall the server.
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    await running


def _end_with_parent(folder: Path) -> None:
    sys.stdin.read()
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, args=(Path(sys.argv[1]),), daemon=True).start()
    asyncio.run(_serve(Path(sys.argv[1])))
