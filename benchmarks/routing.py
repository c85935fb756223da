"""The times from 20 stations to all junctions of a map, beside networkx on the same graph."""

import random

import networkx as nx
import numpy as np
from comparison import Comparison, timed

from larrey.environment.roads.network import read_roads
from larrey.environment.roads.router import Router
from larrey.environment.roads.rules import Driver
from larrey.environment.settings import Settings


def by_larrey(router: Router, stations: list) -> list:
    """It also has to find each station's road, which networkx is spared."""
    return [router._tree(station) for station in stations]


def by_networkx(graph: nx.DiGraph, count: int) -> list[dict]:
    return [nx.single_source_dijkstra_path_length(graph, -1 - number) for number in range(count)]


def comparisons(seeds, road_map):
    network, pairs = read_roads(road_map, Driver(emergency=True)), []
    arcs, seconds = network.arcs, network.book.seconds
    roads = sorted(zip(seconds[arcs.edges].tolist(), arcs.tails.tolist(), arcs.heads.tolist(), strict=True))
    for seed in seeds:
        stations = [tuple(each) for each in random.Random(seed).sample(network.book.points.tolist(), 20)]
        trees, ours = timed(by_larrey, Router(network, Settings()), stations)
        graph = nx.DiGraph()
        graph.add_weighted_edges_from((tail, head, weight) for weight, tail, head in reversed(roads))
        for number, tree in enumerate(trees):
            graph.add_weighted_edges_from((-1 - number, vertex, ramp.seconds) for vertex, ramp in tree._ramps.items())
        expected, theirs = timed(by_networkx, graph, len(stations))
        for tree, lengths in zip(trees, expected, strict=True):
            assert np.allclose(tree.seconds[:-1], [lengths.get(each, np.inf) for each in range(arcs.vertex_count)])
        pairs.append((ours, theirs))
    name = road_map.name.partition(".")[0].title()
    yield Comparison(f"20 stations to all {len(network.book.exits):,} junctions of {name}", "networkx", pairs)
