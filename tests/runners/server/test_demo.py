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

        later = eventually(lambda: len((picture := first.get())["patients"]) > len(start["patients"]) and picture)
        for section in ("vehicles", "responders"):
            assert any(each["point"] != start[section][name]["point"] for name, each in later[section].items())
        assert min(each["seq"] for each in first.log("estimate")) < min(each["seq"] for each in first.log("tag"))
        eventually(lambda: sum(each["report"].get("vehicle") == "Bus-1" for each in first.log("progress")) >= 10)
        eventually(lambda: first.get()["hospitals"]["DH"]["arrived"])
        assert {each["report"]["kind"] for each in first.get("/decisions")} == {"request"}

        server.kill()
        server.start()
        eventually(lambda: newest(server).id != first.id)
        assert Incident(server, first.id).get()["incident"]["closed"]
        assert "Traceback" not in server.log
