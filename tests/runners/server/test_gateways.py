"""A message that has been handed over is waited for, and never counts as refused."""

import asyncio
import socketserver
import threading
import time
from contextlib import contextmanager

import pytest

from larrey.ontology.errors import InputError
from larrey.runners.server import gateways
from larrey.runners.server.gateways import UnconfirmedError, email_gateway, sms_gateway


class Relay(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.lower().startswith(b"data"):
                self.wfile.write(b"354 go on\r\n")
                while self.rfile.readline() != b".\r\n":
                    pass
                if not self.server.answers():
                    return
            self.wfile.write(b"421 rude\r\n" if line.lower().startswith(b"quit") else b"250 OK\r\n")


class Webhook(socketserver.StreamRequestHandler):
    def handle(self):
        while self.rfile.read(1) != b"}":
            pass
        if self.server.answers():
            self.wfile.write(b"HTTP/1.1 204 No Content\r\n\r\n")


@contextmanager
def gateway_to(handler, answers):
    with socketserver.TCPServer(("127.0.0.1", 0), handler) as server:
        server.answers, place = answers, f"127.0.0.1:{server.server_address[1]}"
        threading.Thread(target=server.handle_request, daemon=True).start()
        yield (
            email_gateway(f"smtp://{place}", "larrey@localhost") if handler is Relay else sms_gateway(f"http://{place}")
        )


def send(gateway, address="crew@example.org"):
    async def sending():
        return await gateway(address, "fetch P1")

    return asyncio.run(sending())


@pytest.fixture(autouse=True)
def without_a_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.mark.parametrize("handler", [Relay, Webhook])
def test_an_answer_after_six_seconds_is_a_delivery(handler):
    with gateway_to(handler, lambda: time.sleep(6) or True) as gateway:
        assert send(gateway) is None


@pytest.mark.parametrize("handler", [Relay, Webhook])
@pytest.mark.parametrize("hangs_up", [True, False])
def test_without_an_answer_it_is_unconfirmed(handler, hangs_up, monkeypatch):
    monkeypatch.setattr(gateways, "_ANSWER_SECONDS", 0.1)
    over = threading.Event()
    with gateway_to(handler, lambda: not (hangs_up or over.wait())) as gateway, pytest.raises(UnconfirmedError):
        send(gateway)
    over.set()


@pytest.mark.parametrize("address", ["crew7@", "@x", "a@@b", "a b@c", "a@[", '"', "a@b\nBcc: c@d"])
def test_a_mistyped_address_is_named_as_the_cause(address):
    with gateway_to(Relay, lambda: True) as gateway, pytest.raises(OSError, match="is not an e-mail address"):
        send(gateway, address)
    with pytest.raises(InputError, match="is not an e-mail address"):
        email_gateway("smtp://127.0.0.1", address)
