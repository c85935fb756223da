"""The ways in which a notice leaves the server. Each raises OSError, with a cause, if it has not been taken."""

import asyncio
import json
import os
import smtplib
import ssl
import urllib.request
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from email import policy
from email.errors import InvalidHeaderDefect
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from http.client import HTTPException, HTTPResponse
from typing import Any, TypeAlias
from urllib.parse import SplitResult, unquote, urlsplit

from larrey.ontology.errors import refusal

#: Takes the address and the text.
Gateway: TypeAlias = Callable[[str, str], Awaitable[None]]
_START_MAIL_INPUT = 354
#: How many notices are on their way at most.
AT_ONCE = 16
#: For each step, and for the answer to a message that has been handed over, which a relay may first scan or pass on.
_SECONDS, _ANSWER_SECONDS = 5, 30
#: Apart from the loop's few, which slow relays would otherwise take from requests.
_THREADS = ThreadPoolExecutor(AT_ONCE, "notices")


class UnconfirmedError(OSError):
    """The whole message was handed over, so sending it again might deliver it twice."""

    def __init__(self) -> None:
        super().__init__("handed over, but not confirmed")


def _in_a_thread(send: Callable[[str, str], None]) -> Gateway:
    return lambda address, text: asyncio.get_running_loop().run_in_executor(_THREADS, send, address, text)


def _parsed(flag: str, url: str, *schemes: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        if parts.scheme in schemes and parts.hostname and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise refusal(flag, f"expected an address that starts with {' or '.join(f'{each}://' for each in schemes)}")


class _Smtp(smtplib.SMTP):
    _is_handing_over = False

    def getreply(self) -> tuple[int, bytes]:
        if not self._is_handing_over:
            code, words = super().getreply()
            self._is_handing_over = code == _START_MAIL_INPUT
            return code, words
        self._is_handing_over = False
        if self.sock:
            self.sock.settimeout(_ANSWER_SECONDS)
        try:
            return super().getreply()
        except smtplib.SMTPServerDisconnected:
            raise UnconfirmedError from None

    def __exit__(self, *_: object) -> None:
        """The message's fate is settled, whatever the relay makes of the farewell."""
        with suppress(OSError):
            self.putcmd("quit")
        self.close()


class _Smtps(_Smtp, smtplib.SMTP_SSL):
    pass


def _mailbox(address: str) -> str:
    """The parser fails in many ways, or passes over what it does not understand."""
    with suppress(Exception):
        header = policy.default.header_factory("To", address)
        # A bare name, which a local relay may know, counts as a defect too.
        is_flawed = "@" in address and any(isinstance(each, InvalidHeaderDefect) for each in header.defects)
        if header.addresses and all(each.username for each in header.addresses) and not is_flawed:
            return address
    raise OSError(f"'{address}' is not an e-mail address")


def email_gateway(url: str, sender: str) -> Gateway:
    """A login is sent only over TLS, with the password in LARREY_SMTP_PASSWORD."""
    server = _parsed("--smtp", url, "smtp", "smtps")
    try:
        _mailbox(sender)
    except OSError as error:
        raise refusal("--mail-from", str(error)) from None

    def send(address: str, text: str) -> None:
        message, host, trust = EmailMessage(), server.hostname or "", ssl.create_default_context()
        message["From"], message["To"], message["Subject"] = sender, _mailbox(address), " ".join(text.split())[:120]
        message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain=sender.rpartition("@")[2])
        message.set_content(text)
        if server.scheme == "smtps":
            client: _Smtp = _Smtps(host, server.port or 465, timeout=_SECONDS, context=trust)
        else:
            client = _Smtp(host, server.port or 25, timeout=_SECONDS)
        with client:
            if server.username:
                if server.scheme == "smtp":
                    client.starttls(context=trust)
                client.login(unquote(server.username), os.environ.get("LARREY_SMTP_PASSWORD", ""))
            client.send_message(message)

    return _in_a_thread(send)


class _NoRedirection(urllib.request.HTTPRedirectHandler):
    """A redirected POST would lose its body, and still count as sent."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


class _AwaitingTheAnswer(urllib.request.AbstractHTTPHandler):
    def do_open(self, http_class: Any, req: urllib.request.Request, **arguments: Any) -> HTTPResponse:
        class Connection(http_class):  # type: ignore[misc]
            def getresponse(self) -> Any:
                self.sock.settimeout(_ANSWER_SECONDS)
                try:
                    return super().getresponse()
                except (TimeoutError, ConnectionError):
                    raise UnconfirmedError from None

        return super().do_open(Connection, req, **arguments)


class _Http(_AwaitingTheAnswer, urllib.request.HTTPHandler):
    pass


class _Https(_AwaitingTheAnswer, urllib.request.HTTPSHandler):
    pass


def sms_gateway(url: str) -> Gateway:
    """Posts {"to", "text"} as JSON, with LARREY_SMS_TOKEN as a bearer token if it is set."""
    _parsed("--sms-webhook", url, "http", "https")
    token = os.environ.get("LARREY_SMS_TOKEN")
    headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})

    def send(address: str, text: str) -> None:
        request = urllib.request.Request(url, json.dumps({"to": address, "text": text}).encode(), headers)
        try:
            urllib.request.build_opener(_NoRedirection, _Http, _Https).open(request, timeout=_SECONDS).close()
        except HTTPException as error:
            raise OSError(f"the gateway's answer is not HTTP ({type(error).__name__})") from error

    return _in_a_thread(send)
