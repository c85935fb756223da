from types import SimpleNamespace

from larrey.runners.server.library import Library


def incident(number, is_open=True):
    road_map = SimpleNamespace(report=SimpleNamespace(file=f"map {number % 20}"))
    opening = SimpleNamespace(frame={"settings": {"speeds": {}}})
    return SimpleNamespace(id=str(number), is_open=is_open, opening=opening, event=lambda _: road_map)


def test_the_maps_of_any_number_of_open_incidents_are_read_once_and_let_go_at_closing(monkeypatch):
    read = []
    monkeypatch.setattr(Library, "_read_roads", lambda _, digest, speeds: read.append(digest) or digest)
    library = Library(None)
    for _ in range(2):
        assert [library.roads(incident(number)) for number in range(21)] == [f"map {n % 20}" for n in range(21)]
    assert len(read) == 20
    library.hear([SimpleNamespace(incident="1", report=SimpleNamespace(kind="closing"))])
    library.roads(incident(1, is_open=False))
    assert read[20:] == ["map 1"]
