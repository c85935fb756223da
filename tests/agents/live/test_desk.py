import asyncio

from server import scenario

from larrey.agents.live.desk import Desk
from larrey.agents.messages import encode
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.live.events import LARREY, Event, now
from larrey.environment.live.layout import Layout
from larrey.environment.live.opening import opening_of, reports_of
from larrey.environment.live.reports import Tagging
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.state import State
from larrey.runners import api


def test_no_message_between_agents_holds_a_name_an_address_a_note_or_an_exact_age():
    world, state, moment = api.load(scenario()), State("incident"), now()
    personal = {"name": "Secretname", "address": "Secret street", "note": "Secret", "age": 47.125}
    tagging = Tagging(patient="T", site="S", triage="red", **personal)
    for seq, report in enumerate([opening_of(world.scenario, False, None, moment, []), *reports_of(world, 0), tagging]):
        state.apply(Event("incident", str(seq), report, LARREY, moment, moment, seq=seq))
    desk = Desk(Layout(state.facts(), world.ontology, None))
    outcome = asyncio.run(desk.look(Sharing(state.facts(), []), moment, MemoryTransport()))

    said = "".join(encode(message) for _, message in desk.bargaining.recent)
    assert outcome.holdings["T"].hospital == "near"
    assert '"age":' in said
    assert "Secret" not in said
    assert '"age":47' not in said
