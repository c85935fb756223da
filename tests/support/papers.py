"""The negotiation paper's assumptions: one kind of resource in contention, and more of it than patients."""

import random

from cases import hospital, patient, scenario, vehicle


def one_kind_of_resource(size, is_worst_case, late=0):
    """In the worst case all patients rank the vehicles alike. The last `late` of them are found later."""
    chance, vehicles = random.Random(size), [f"V{n:03}" for n in range(2 * size + 5)]
    return scenario(
        patients=[patient(f"P{n:03}", found=int(n >= size - late)) for n in range(size)],
        hospitals=[hospital("H", size)],
        vehicles=[vehicle(id) for id in vehicles],
        suitability={
            f"P{n:03}": {
                id: 1 / (1 + rank) if is_worst_case else chance.uniform(0.1, 1) for rank, id in enumerate(vehicles)
            }
            for n in range(size)
        },
    )


def counted(plan, stage, sweep=None):
    """The messages about vehicles in one stage, of one sweep or of all."""
    topics = (each for each in plan.messages.by_topic if (each.stage, each.resource) == (stage, "vehicle"))
    return sum(each.count for each in topics if sweep in {None, each.sweep})
