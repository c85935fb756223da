"""The protocol of Gabdulkhakova, König-Ries and Rizvanov: concession, then pairwise exchange.

Concession. Each patient claims its cheapest bed. A hospital with too many claims keeps the most
urgent and, among equals, those who would lose most; the others concede and claim their next choice.
Vehicles follow in the same way. For one kind of resource this takes at most N(N + 1) messages.

Exchange. Patients take turns. In its turn a patient asks the resources that it would rather have who
holds them, asks each holder what it could do instead, and closes the deal that improves the plan
most: at most 4(N - 1) messages for the asking. Sweeps of turns repeat until one changes nothing.
A victim who is found later concedes and takes its own turns; the others' deals are not reopened.
"""

from larrey.agents.protocols.classic.coordinator import ClassicCoordinator
from larrey.agents.protocols.classic.patient import ClassicPatient
from larrey.agents.protocols.protocol import Protocol

CLASSIC = Protocol("classic", ClassicPatient, staff=(ClassicCoordinator,))
