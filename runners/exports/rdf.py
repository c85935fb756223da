"""The incident as RDF in the ontology's terms. Each thing has all the classes that follow from its description."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from urllib.parse import quote

from rdflib import RDF, RDFS, XSD, Graph, Literal, Namespace, URIRef

from larrey.environment.geometry import Point, point_of
from larrey.ontology.capacities import assumed_teams, teams_of
from larrey.ontology.profiles import PatientProfile, Position, ServiceProfile
from larrey.ontology.records import SHARED_WARD, Identified
from larrey.runners.exports.contents import Contents, ExportedPatient
from larrey.runners.exports.journey_fields import transfer_fields, trip_fields

TERMS = Namespace("urn:larrey:ontology#")
GEO = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
PREFIXES = {"": TERMS, "geo": GEO, "rdf": RDF, "rdfs": RDFS, "xsd": XSD}


def as_rdf(contents: Contents) -> bytes:
    return graph_of(contents).serialize(format="turtle", encoding="utf-8")


def graph_of(contents: Contents) -> Graph:
    return _Writer(contents).graph


def _node(kind: str, *keys: object) -> URIRef:
    """Separate tables may use the same ids, so the kind is part of the name."""
    return URIRef(":".join(["urn:larrey", kind, *(quote(str(key), safe="") for key in keys)]))


class _Writer:
    def __init__(self, contents: Contents) -> None:
        self.graph = Graph(bind_namespaces="core")
        for prefix in ("", "geo"):
            self.graph.bind(prefix, PREFIXES[prefix])
        self._contents, self._ontology = contents, contents.ontology
        self._incident = _node("incident", contents.name)
        self._say(self._incident, start=contents.start, asOf=contents.moment, isDrill=contents.is_drill)
        self._classify(self._incident, ["Incident"])
        self.graph.add((self._incident, RDFS.label, Literal(contents.name)))
        self._places: dict[str | None, URIRef] = {}
        self._add_places()
        self._add_units()
        for case in contents.cases:
            self._add_patient(case)
        self._add_journeys()

    def _add_places(self) -> None:
        for hospital in self._contents.hospitals:
            node = self._provider("hospital", hospital, point_of(hospital), hospital.type, hospital.offers)
            beds = {f"{ward}Beds": count for ward, count in hospital.wards.items() if ward != SHARED_WARD}
            is_assumed = hospital.id in self._contents.assumed_beds
            self._say(node, beds=sum(hospital.wards.values()), bedsAssumed=is_assumed, **beds)
            self._say(node, comfortable=hospital.comfortable)
            for colour, count in teams_of(self._ontology, hospital).items():
                self._say(node, **{f"{colour}Teams{'Assumed' * (colour in assumed_teams(hospital))}": count})
            self._say(node, takesNobody=hospital.takes_nobody or None)
            self._places[hospital.id] = node
        for depot in self._contents.depots:
            node = self._places[depot.id] = self._provider("depot", depot, point_of(depot), "Depot")
            self._say(node, carriers=depot.carriers, perCarrier=depot.per_carrier)
            for resource, units in depot.stock.items():
                self._classify(stock := _node("stock", depot.id, resource), ["DepotStock"])
                self._say(stock, at=node, resource=resource, quantity=units, available=depot.available.get(resource))
        for site in self._contents.sites:
            self._places[site.id] = self._thing("site", site, point_of(site), ["IncidentSite"])
            self._say(self._places[site.id], landing=site.landing)
            self._say(self._places[site.id], **{f"{colour}Expected": count for colour, count in site.expected or ()})
        for number, request in enumerate(self._contents.requests, start=1):
            self._classify(node := _node("request", number), ["SupplyRequest"])
            self._say(node, at=self._places.get(request.site) or _node("site", request.site))
            self._say(node, resource=request.resource, quantity=request.quantity, priority=request.priority)

    def _add_units(self) -> None:
        for vehicle, point in self._contents.vehicles:
            node = self._provider("vehicle", vehicle, point, vehicle.type, vehicle.offers)
            self._say(node, at=self._places.get(vehicle.at), rate=vehicle.rate)
            self._say(node, seats=vehicle.seats, stretchers=vehicle.stretchers)
        for responder, point in self._contents.responders:
            self._say(self._provider("responder", responder, point, responder.type), at=self._places.get(responder.at))

    def _add_patient(self, case: ExportedPatient) -> None:
        patient, chart, trip = case.patient, case.chart, case.assignment
        injuries = tuple(injury for injury in patient.injuries if self._ontology.find(injury))
        # Only its description is wanted, in which the position plays no part.
        profile = PatientProfile(patient.id, patient.colour, Position(0, 0), age=patient.age, injuries=injuries)
        node = self._thing("patient", patient, case.point, self._ontology.types(profile.description))
        self._say(node, triage=patient.colour.value, at=self._places.get(patient.site), found=patient.found)
        self._say(node, age=patient.age, trapped=patient.trapped, stage=case.stage and case.stage.value)
        self._say(node, sex=chart.sex, address=chart.address, note=chart.note)
        self._say(node, decontamination=patient.decontamination, group=patient.group)
        self._say(node, carriedBy=trip.vehicle and _node("vehicle", trip.vehicle), eta=trip.eta, reason=trip.reason)
        self._say(node, goesTo=trip.hospital and _node("hospital", trip.hospital))
        self._link(node, "hasInjury", patient.injuries)
        self._link(node, "needs", patient.needs)
        self._link(node, "prefers", patient.prefers)
        self._link(node, "callsFor", self._ontology.related(profile.description, "callsFor"))
        for name, value in patient.observations.items():
            self._say(node, observed=(seen := _node("observation", patient.id, name)))
            self._say(seen, sign=name, value=value)
        for time, dose in chart.drugs:
            self._say(node, given=(drug := _node("dose", patient.id, time.isoformat(), dose.drug)))
            self._say(drug, drug=dose.drug, dose=dose.dose, asOf=time)

    def _add_journeys(self) -> None:
        contents = self._contents
        for riders in contents.trips:
            fields = trip_fields(riders, contents)
            self._journey(node := _node("trip", fields["id"]), "Trip", fields["site"], fields)
            self._say(node, id=fields["id"])
            for each in riders:
                self._say(node, carries=_node("patient", each.patient))
        for case in contents.cases:
            for number, each in enumerate((each for each in case.journeys if each.is_transfer), start=1):
                fields = transfer_fields(each, contents)
                self._journey(node := _node("transfer", each.patient, number), "Transfer", each.site, fields)
                self._say(node, carries=_node("patient", each.patient), asked=fields["asked"])
                self._say(node, onTrip=each.trip and _node("trip", each.trip))

    def _journey(self, node: URIRef, kind: str, site: object, fields: Mapping[str, object]) -> None:
        """It has properties of its own, so that a query for patients by theirs finds no journey."""
        self._classify(node, [kind])
        vehicle, hospital = (fields[each] and _node(each, fields[each]) for each in ("vehicle", "hospital"))
        self._say(
            node,
            partOf=self._incident,
            madeBy=vehicle,
            origin=self._places.get(str(site)) if site else None,
            destination=hospital,
        )
        self._say(node, progress=fields["progress"], leaves=fields["leaves"], arrives=fields["arrives"])

    def _provider(
        self, kind: str, record: Identified, point: Point, type_: str, offers: tuple[str, ...] = ()
    ) -> URIRef:
        description = ServiceProfile(record.id, type_, offers).description
        node = self._thing(kind, record, point, self._ontology.types(description))
        self._link(node, "offers", [*offers, *self._ontology.related(description, "offers")])
        return node

    def _thing(self, kind: str, record: Identified, point: Point | None, classes: Iterable[str]) -> URIRef:
        self._classify(node := _node(kind, record.id), classes)
        self._say(node, id=record.id, partOf=self._incident)
        self.graph.add((node, RDFS.label, Literal(record.title)))
        if point:
            self.graph.add((node, GEO["lat"], _literal(point[0])))
            self.graph.add((node, GEO["long"], _literal(point[1])))
        return node

    def _link(self, node: URIRef, relation: str, names: Iterable[str]) -> None:
        """A service or an injury is a class, so one individual stands for each."""
        for name in names:
            self._say(node, **{relation: (instance := _node("some", name))})
            if (instance, None, None) not in self.graph:
                self.graph.add((instance, RDFS.label, Literal(name)))
                self._classify(instance, (each for each in self._ontology.classes if self._ontology.is_a(name, each)))

    def _classify(self, node: URIRef, classes: Iterable[str]) -> None:
        for name in classes:
            self.graph.add((node, RDF.type, TERMS[quote(name)]))

    def _say(self, node: URIRef, **facts: object) -> None:
        for relation, value in facts.items():
            if value is not None and value != "":
                self.graph.add((node, TERMS[relation], value if isinstance(value, URIRef) else _literal(value)))


def _literal(value: object) -> Literal:
    """Turtle would round a double to seven digits."""
    return Literal(Decimal(repr(value)) if isinstance(value, float) else value)
