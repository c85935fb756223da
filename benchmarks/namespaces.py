"""Two network namespaces with a bad link between them. The caller runs in one that is new, and has no other link.

It needs root, iproute2, nftables, vde-switch and vde-wirefilter. The last two delay also where a kernel lacks netem.
"""

import signal
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

NEAR, FAR = "10.77.0.1", "10.77.0.2"


def started(stack: ExitStack, *command, **streams) -> subprocess.Popen:
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL} | streams
    process = stack.enter_context(subprocess.Popen([*map(str, command)], text=True, **streams))
    stack.callback(process.send_signal, signal.SIGKILL)
    return process


def until(check, seconds: float = 120):
    deadline = time.monotonic() + seconds
    while not (outcome := check()):
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.05)
    return outcome


class Link:
    def __init__(self, stack: ExitStack, folder: Path, delay_ms: int) -> None:
        """The delay is that of each direction."""
        if [line.split()[1] for line in self._run("ip -o link", capture_output=True).splitlines()] != ["lo:"]:
            raise SystemExit("this must run in a new network namespace")
        holder = started(stack, "unshare", "--net", "cat").pid
        until(lambda: Path(f"/proc/{holder}/ns/net").readlink() != Path("/proc/self/ns/net").readlink())
        #: What a command begins with to run at the far end.
        self.far = ["nsenter", f"--net=/proc/{holder}/ns/net"]
        for command in (
            "link set lo up",
            "link add br0 type bridge",
            f"link add near type veth peer far netns {holder}",
        ):
            self._run(f"ip {command}")
        for command in ("tuntap add tap-a mode tap", "tuntap add tap-b mode tap", "link set near master br0"):
            self._run(f"ip {command}")
        self._run("ip link set tap-a master br0")
        for device in ("br0", "near", "tap-a", "tap-b"):
            self._run(f"ip link set {device} up")
        started(stack, "vde_switch", "--hub", "--tap", "tap-a", "--sock", folder / "vde")
        until((folder / "vde" / "ctl").exists)
        started(stack, "wirefilter", "-v", f"{folder / 'vde'}:tap://tap-b", "-d", delay_ms)
        self._run("ip link set tap-b address 02:00:00:00:00:01")
        self._run(f"ip address add {NEAR}/24 dev tap-b")
        self._run(f"ip neighbour add {FAR} lladdr 02:00:00:00:00:02 dev tap-b")
        self._run("ip link set far address 02:00:00:00:00:02 up", self.far)
        self._run(f"ip address add {FAR}/24 dev far", self.far)
        self._run(f"ip neighbour add {NEAR} lladdr 02:00:00:00:00:01 dev far", self.far)

    def lose(self, percent: int) -> None:
        """Of the packets in each direction. They are dropped on arrival, so that the sender cannot know."""
        for prefix, device in ((), "tap-b"), (self.far, "far"):
            rule = (
                f"iifname {device} drop"
                if percent == 100
                else f"iifname {device} numgen random mod 100 < {percent} drop"
            )
            rules = (
                f"flush ruleset\ntable inet bad {{\nchain in {{\ntype filter hook input priority 0\n{rule}\n}}\n}}\n"
            )
            self._run("nft -f -", prefix, input=rules)

    @staticmethod
    def _run(command: str, prefix=(), **more) -> str:
        return subprocess.run([*prefix, *command.split()], check=True, text=True, **more).stdout
