"""The ways in which a notice leaves the server. Each raises OSError, with a cause, if it has not been taken."""

import asyncio
import json
import os
import smtplib
import ssl
import urllib.request
from collections.abc import Awaitable, Callable
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from http.client import HTTPException
from typing import TypeAlias
from urllib.parse import SplitResult, unquote, urlsplit

from larrey.ontology.errors import refusal

#: Takes the address and the text.
Gateway: TypeAlias = Callable[[str, str], Awaitable[None]]
_SECONDS = 5


def _parsed(flag: str, url: str, *schemes: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        if parts.scheme in schemes and parts.hostname and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise refusal(flag, f"expected an address that starts with {' or '.join(f'{each}://' for each in schemes)}")


def email_gateway(url: str, sender: str) -> Gateway:
    """A login is sent only over TLS, with the password in LARREY_SMTP_PASSWORD."""
    server = _parsed("--smtp", url, "smtp", "smtps")

    def send(address: str, text: str) -> None:
        message, host, trust = EmailMessage(), server.hostname or "", ssl.create_default_context()
        try:
            message["From"], message["To"], message["Subject"] = sender, address, " ".join(text.split())[:120]
        except ValueError as error:
            raise OSError("not an e-mail address") from error
        message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain=sender.rpartition("@")[2])
        message.set_content(text)
        if server.scheme == "smtps":
            client: smtplib.SMTP = smtplib.SMTP_SSL(host, server.port or 465, timeout=_SECONDS, context=trust)
        else:
            client = smtplib.SMTP(host, server.port or 25, timeout=_SECONDS)
        with client:
            if server.username:
                if server.scheme == "smtp":
                    client.starttls(context=trust)
                client.login(unquote(server.username), os.environ.get("LARREY_SMTP_PASSWORD", ""))
            client.send_message(message)

    return lambda address, text: asyncio.to_thread(send, address, text)


class _NoRedirection(urllib.request.HTTPRedirectHandler):
    """A redirected POST would lose its body, and still count as sent."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


def sms_gateway(url: str) -> Gateway:
    """Posts {"to", "text"} as JSON, with LARREY_SMS_TOKEN as a bearer token if it is set."""
    _parsed("--sms-webhook", url, "http", "https")
    token = os.environ.get("LARREY_SMS_TOKEN")
    headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})

    def send(address: str, text: str) -> None:
        request = urllib.request.Request(url, json.dumps({"to": address, "text": text}).encode(), headers)
        try:
            urllib.request.build_opener(_NoRedirection).open(request, timeout=_SECONDS).close()
        except HTTPException as error:
            raise OSError(f"the gateway's answer is not HTTP ({type(error).__name__})") from error

    return lambda address, text: asyncio.to_thread(send, address, text)
