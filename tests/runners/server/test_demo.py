from server import Incident, Server, eventually


def newest(server):
    return Incident(server, eventually(lambda: server.commander.get("/api/incidents").json())[0]["id"])


def test_the_demo_plays_by_the_reports_of_each_role_and_starts_afresh(tmp_path):
    with Server(tmp_path, "--demo") as server:
        first = newest(server)
        start = eventually(lambda: (picture := first.get())["routes"] and picture)
        assert start["incident"]["drill"]
        eventually(lambda: first.get()["supply"]["shipments"])
        eventually(lambda: any(each["stage"] == "loaded" for each in first.get()["patients"].values()))
        eventually(lambda: any(each["role"] == "hospital" for each in first.log("acknowledgement")))

        later = first.get()
        assert len(later["patients"]) > len(start["patients"])
        for section in ("vehicles", "responders"):
            assert any(each["point"] != start[section][name]["point"] for name, each in later[section].items())
        assert {each["report"]["kind"] for each in first.get("/decisions")} == {"request"}

        server.kill()
        server.start()
        eventually(lambda: newest(server).id != first.id)
        assert Incident(server, first.id).get()["incident"]["closed"]
        assert "Traceback" not in server.log
