"""Phones that write on the same tags offline, and deliver late, twice, in batches and in any order.

The model knows only who had seen what. It uses the HTTP routes alone, so it can be played against any release.
"""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test
from inner_server import InnerServer
from server import scenario

START = datetime(2030, 1, 1, 12, tzinfo=UTC)
RANK = {"red": 0, "yellow": 1, "green": 2, "untriaged": 3, "black": 4}
#: Each with the colour that START gives for it alone.
VITALS = [
    ({"walks": True}, "green"),
    ({"walks": False, "respiratory_rate": 40}, "red"),
    ({"walks": False, "respiratory_rate": 20, "radial_pulse": True, "obeys_commands": True}, "yellow"),
    ({"walks": False}, None),
    ({"respiratory_rate": 40}, None),
]
COMPARED = ("triage", "injuries", "note", "vitals", "drugs", "doubts")
PHONES, TAGS = st.integers(0, 2), st.sampled_from(["T1", "T1", "T2"])


@dataclass(eq=False)
class Entry:
    id: str
    at: datetime
    phone: "Phone"
    report: dict
    #: The entries that its writer had seen, and those of them of which the server can know that.
    had_seen: set = field(default_factory=set)
    declared: set = field(default_factory=set)
    by_vitals: str | None = None

    def findings(self, name):
        said = self.report.get(name, [])
        return {said} if isinstance(said, str) else set(said)


@dataclass(eq=False)
class Phone:
    name: str
    token: str
    clock_error: timedelta = timedelta()
    #: The first release's app does not say what it has seen.
    is_old: bool = False
    outbox: list = field(default_factory=list)
    #: By tag: what the server last showed, and the entries that it then had.
    looks: dict = field(default_factory=dict)


class Record(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = TemporaryDirectory()
        self.server = InnerServer(Path(self.folder.name), START, desk="commander", team="responder", medic="responder")
        self.phones = [Phone("a", "team"), Phone("b", "team", timedelta(hours=3)), Phone("c", "medic", is_old=True)]
        self.desk = Phone("desk", "desk")
        self.written, self.acknowledged, self.is_merged = [], [], False
        self.path = self.open()

    def teardown(self):
        self.server.close()
        self.folder.cleanup()

    def open(self):
        return "/" + self.server.ask("desk", "", {"scenario": scenario(), "drill": False})["id"]

    def write(self, phone, report, **knowledge):
        self.server.now += timedelta(seconds=10)
        self.written.append(entry := Entry(f"r{len(self.written)}", self.server.now, phone, report, **knowledge))
        phone.outbox.append(entry)
        return entry

    def send(self, phone, entries, path):
        reports = [{"id": e.id, "at": (e.at + phone.clock_error).isoformat(), "report": e.report} for e in entries]
        batch = {"device": phone.name, "sent": (self.server.now + phone.clock_error).isoformat(), "reports": reports}
        return [each["outcome"] for each in self.server.ask(phone.token, f"{path}/reports", batch)["receipts"]]

    def deliver(self, phone, entries):
        outcomes = self.send(phone, entries, self.path)
        assert outcomes == ["repeat" if each in self.acknowledged else "stored" for each in entries], "a wrong receipt"
        self.acknowledged += [each for each in entries if each not in self.acknowledged]
        phone.outbox = [each for each in phone.outbox if each not in entries]

    def standing(self, tag):
        """What has been acknowledged of the person who has the tag, and not undone."""
        undone = {each.report.get("report") for each in self.acknowledged}
        tags = {"T1": {"T1", "T2"}, "T2": set()}[tag] if self.is_merged else {tag}
        return [each for each in self.acknowledged if each.report.get("patient") in tags and each.id not in undone]

    def picture(self, path=None):
        self.server.ask("desk", f"{path or self.path}/plan")
        return self.server.ask("desk", path or self.path)

    def tag(self, number, tag, is_online, by_vitals=None, **fields):
        phone = self.phones[number]
        if is_online:
            self.deliver(phone, phone.outbox)
            phone.looks[tag] = self.server.ask(phone.token, f"{self.path}/patients/{tag}"), set(self.standing(tag))
        shown, seen = phone.looks.get(tag, ({}, set()))
        own = {each for each in self.written if each.phone is phone and each.report.get("patient") == tag}
        report = {"kind": "tag", "patient": tag, "site": "S", **fields}
        if "reports" in shown and not phone.is_old:
            report["seen"] = shown["reports"]
        had_seen = {earlier for each in seen | own for earlier in (each, *each.had_seen)}
        declared = own | (seen if "seen" in report else set())
        entry = self.write(phone, report, had_seen=had_seen, declared=declared, by_vitals=by_vitals)
        if is_online:
            self.deliver(phone, [entry])

    @rule(
        phone=PHONES,
        tag=TAGS,
        is_online=st.booleans(),
        triage=st.sampled_from(["red", "green", "yellow", "black"]),
        phase=st.sampled_from([1, 2]),
    )
    def triage(self, phone, tag, is_online, triage, phase):
        self.tag(phone, tag, is_online, triage=triage, phase=phase)

    @rule(phone=PHONES, tag=TAGS, is_online=st.booleans(), vitals=st.sampled_from(VITALS))
    def measure(self, phone, tag, is_online, vitals):
        self.tag(phone, tag, is_online, vitals[1], vitals=vitals[0])

    @rule(phone=PHONES, tag=TAGS, is_online=st.booleans(), injuries=st.sets(st.sampled_from(["head", "chest", "burn"])))
    def examine(self, phone, tag, is_online, injuries):
        number = len(self.written)
        self.tag(phone, tag, is_online, injuries=sorted(injuries), note=f"<{number}>", drugs=[{"drug": f"d{number}"}])

    @precondition(lambda self: any(each.outbox for each in self.phones))
    @rule(data=st.data())
    def reconnect(self, data):
        phone = data.draw(st.sampled_from([each.name for each in self.phones if each.outbox]))
        phone = self.phones["abc".index(phone)]
        places = data.draw(st.lists(st.integers(0, len(phone.outbox) - 1), min_size=1, unique=True))
        self.deliver(phone, [phone.outbox[each] for each in places])

    @precondition(lambda self: self.acknowledged)
    @rule(place=st.integers(0, 30))
    def repeat(self, place):
        entry = self.acknowledged[place % len(self.acknowledged)]
        self.deliver(entry.phone, [entry])

    @precondition(lambda self: self.written and self.written[-1].report["kind"] == "tag")
    @rule()
    def undo(self):
        last = self.written[-1]
        self.write(last.phone, {"kind": "retraction", "report": last.id})
        self.deliver(last.phone, last.phone.outbox)

    @precondition(lambda self: not self.is_merged and self.standing("T1") and self.standing("T2"))
    @rule()
    def merge(self):
        self.deliver(self.desk, [self.write(self.desk, {"kind": "merger", "tag": "T2", "into": "T1"})])
        self.is_merged = True

    @precondition(lambda self: self.acknowledged)
    @rule()
    def a_restart_changes_no_order(self):
        def state():
            patients = self.picture()["patients"]
            return {
                tag: [each.get(name) for name in ("vehicle", "hospital", *COMPARED)] for tag, each in patients.items()
            }

        before = state()
        self.server.restart()
        assert state() == before, "a restart changed something"

    @precondition(lambda self: len(self.acknowledged) > 1)
    @rule(phones=st.permutations([0, 1, 2]))
    def batching_and_order_of_delivery_change_nothing(self, phones):
        def records(path):
            patients = self.picture(path)["patients"]
            return {tag: [patients[tag].get(name) for name in COMPARED] for tag in ("T1", "T2") if self.standing(tag)}

        # A drill shares no vehicle with the first.
        twin = "/" + self.server.ask("desk", "", {"scenario": scenario(start=START.isoformat()), "drill": True})["id"]
        for phone in (*(self.phones[each] for each in phones), self.desk):
            self.send(phone, [each for each in self.written if each.phone is phone and each in self.acknowledged], twin)
        assert records(twin) == records(self.path), "batching or order changed the record"
        self.send(self.desk, [Entry("end", self.server.now, self.desk, {"kind": "closing"})], twin)

    @invariant()
    def the_record_is_whole(self):
        picture = self.picture()
        for tag in ("T1", "T2"):
            if entries := self.standing(tag):
                patient = picture["patients"][tag]
                no_finding_is_lost(entries, patient)
                urgency_falls_only_by_an_informed_say(entries, patient)
                a_disagreement_is_put_to_a_person(entries, patient, picture["alerts"]["all"])


def no_finding_is_lost(entries, patient):
    for name in ("injuries", "note"):
        saying = [each for each in entries if name in each.report]
        for entry in saying:
            for finding in entry.findings(name):
                is_removed = any(entry in each.had_seen and finding not in each.findings(name) for each in saying)
                assert finding in patient.get(name, "") or is_removed, "a finding was lost"
        current = [entry for entry in saying if not any(entry in each.declared for each in saying)]
        for finding in {finding for each in saying for finding in each.findings(name)}:
            is_held = any(finding in each.findings(name) for each in current)
            assert is_held or finding not in patient.get(name, ""), "a finding could not be removed"
    for name in ("vitals", "drugs"):
        assert len(patient.get(name, ())) == sum(name in each.report for each in entries), "a finding was lost"


def is_overruled(entry, entries):
    """By one who had seen it. A second triage that cannot say what it saw has read a first one on the paper tag."""
    for other in entries:
        says = "triage" in other.report or ("vitals" in other.report and "vitals" in entry.report)
        is_second = other.report.get("phase") == 2 > entry.report.get("phase", 1) and other.at > entry.at
        has_read = is_second and "seen" not in other.report and other.report["patient"] == entry.report["patient"]
        if says and (entry in other.had_seen or has_read):
            return True
    return False


def urgency_falls_only_by_an_informed_say(entries, patient):
    for entry in entries:
        if (colour := entry.report.get("triage", entry.by_vitals)) and not is_overruled(entry, entries):
            assert RANK[patient["triage"]] <= RANK[colour], "urgency fell unnoticed"
    last = max(entries, key=lambda each: each.at)
    if "triage" in last.report and all(each is last or each in last.declared for each in entries):
        assert patient["triage"] == last.report["triage"], "an informed category did not hold"


def a_disagreement_is_put_to_a_person(entries, patient, alerts):
    last = max((each for each in entries if "triage" in each.report), key=lambda each: each.at, default=None)
    if last and patient["triage"] != last.report["triage"]:
        listed = (each["patients"] for each in alerts if each["id"].startswith("doubt"))
        assert any(patient["id"] in each for each in listed), "nobody was asked"


def test_the_record_keeps_its_promises_whatever_the_phones_and_the_network_do():
    steps = settings(max_examples=15, stateful_step_count=20, derandomize=False, database=None)
    run_state_machine_as_test(seed(2030)(Record), settings=steps)
