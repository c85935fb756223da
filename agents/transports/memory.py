"""A network inside the process. The seed decides the order of arrival, so every run can be repeated."""

import asyncio
import random
from collections import defaultdict

from larrey.agents.runtime.messages import Message, encode
from larrey.agents.transports.transport import Recipients, Transport


class MemoryTransport(Transport):
    name = "memory"

    def __init__(self, seed: int = 0) -> None:
        self._random = random.Random(seed)

    async def carry(self, messages: list[Message], recipients: Recipients) -> None:
        while messages:
            channels = defaultdict(list)
            for message in messages:
                channels[message.sender, message.receiver].append(message)
            arrivals = list(channels.values())
            self._random.shuffle(arrivals)
            messages = [
                reply
                for channel in arrivals
                for message in channel
                for reply in recipients.deliver(message, encode(message))
            ]
            # Lets Ctrl+C and the progress display through.
            await asyncio.sleep(0)
