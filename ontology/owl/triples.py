"""A graph that remembers which triples have been read, so that the rest can be named to the user."""

import re
from collections.abc import Iterator

from rdflib import OWL, RDF, RDFS, BNode, Graph, Literal, Namespace
from rdflib.term import Node

SWRL = Namespace("http://www.w3.org/2003/11/swrl#")

_LONGEST_DESCRIPTION = 300
_DEEPEST_DESCRIPTION = 8
_OBVIOUS_TYPES = {OWL.Class, OWL.Restriction, RDFS.Datatype}


def local_name(node: Node | str) -> str:
    return re.split(r"[#/:]", str(node))[-1]


class Triples:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._unread = set(graph)

    def read(
        self, subject: Node | None, predicate: Node | None, object_: Node | None = None
    ) -> list[tuple[Node, Node, Node]]:
        """The triples that match, where None matches anything."""
        found = list(self.graph.triples((subject, predicate, object_)))
        self._unread.difference_update(found)
        return found

    def value(self, subject: Node, predicate: Node) -> Node | None:
        """One object. Any others stay unread."""
        if (found := min(self.graph.objects(subject, predicate), key=str, default=None)) is not None:
            self._unread.discard((subject, predicate, found))
        return found

    def instances(self, kind: Node) -> list[Node]:
        return [subject for subject, _, _ in self.read(None, RDF.type, kind)]

    def items(self, head: Node | None) -> list[Node]:
        cells: dict[Node, Node] = {}
        while head is not None and head not in cells and (item := self.value(head, RDF.first)) is not None:
            cells[head] = item
            head = self.value(head, RDF.rest)
        return list(cells.values())

    def skip(self, node: Node) -> None:
        """Counts all that is said of a node as read, and of the blank nodes below it."""
        below, seen = [node], set()
        while below:
            if (each := below.pop()) not in seen:
                seen.add(each)
                below += [object_ for _, _, object_ in self.read(each, None) if isinstance(object_, BNode)]

    def skip_blank(self, node: Node) -> None:
        if isinstance(node, BNode):
            self.skip(node)

    @property
    def unread(self) -> list[tuple[Node, Node, Node]]:
        return list(self._unread)

    def unread_axioms(self) -> Iterator[str]:
        """Describes each axiom that is left, once, however many triples it is made of."""
        for rule in self.instances(SWRL.Imp):
            body, head = (self.items(self.value(rule, side)) for side in (SWRL.body, SWRL.head))
            yield f"the SWRL rule {', '.join(map(self._atom, body))} -> {', '.join(map(self._atom, head))}"
            self.skip(rule)

        def depth(triple: tuple[Node, Node, Node]) -> int:
            return isinstance(triple[0], BNode) * (1 + ((None, None, triple[0]) in self.graph))

        for triple in sorted(self._unread, key=depth):
            if triple in self._unread:
                subject, _, object_ = triple
                yield self.describe(subject) if isinstance(subject, BNode) else self.describe(*triple)
                self.skip_blank(subject)
                self.skip_blank(object_)

    def describe(self, *nodes: Node) -> str:
        """A node or a triple, much as Turtle writes it."""
        text = " ".join(self._text(node, nodes[1:2], 0) for node in nodes)
        return f"'{text}'" if len(text) <= _LONGEST_DESCRIPTION else f"'{text[:_LONGEST_DESCRIPTION]}...'"

    def _text(self, node: Node, hidden: tuple[Node, ...], depth: int) -> str:
        if isinstance(node, Literal):
            return str(node) if isinstance(node.value, int | float) else f'"{" ".join(node.split())}"'
        if not isinstance(node, BNode):
            return "a" if node == RDF.type else local_name(node) or str(node)
        if depth > _DEEPEST_DESCRIPTION:
            return "..."
        if (node, RDF.first, None) in self.graph:
            return f"({' '.join(self._text(item, (), depth + 1) for item in self.items(node))})"
        said = [
            (predicate != OWL.onProperty, f"{self._text(predicate, (), 0)} {self._text(object_, (), depth + 1)}")
            for predicate, object_ in self.graph.predicate_objects(node)
            if predicate not in hidden and object_ not in _OBVIOUS_TYPES
        ]
        return f"[{'; '.join(text for _, text in sorted(said))}]"

    def _atom(self, atom: Node) -> str:
        def terms(*names: str) -> list[str]:
            return [self._text(each, (), 1) for name in names for each in self.graph.objects(atom, SWRL[name])]

        predicate = terms("classPredicate", "propertyPredicate", "builtin", "dataRange") or [
            local_name(kind) for kind in self.graph.objects(atom, RDF.type)
        ]
        return f"{' '.join(predicate)}({', '.join(terms('argument1', 'argument2', 'arguments')).strip('()')})"
