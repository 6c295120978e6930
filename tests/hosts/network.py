"""Test hosts on one machine: network namespaces on a switch of their own, with no way out.

Each has its own name, /tmp and kernel cache. Only the first sees the working folder.
"""

import os
import secrets
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from ffp.cluster.session import private_settings

HOSTS = ("first", "second", "third")
HEAD = "10.77.0.1:6379"


def _ip(line):
    return subprocess.check_output(["ip", *line.split()], text=True)


class Network:
    def __init__(self, folder):
        self._folder, self._prefix = folder, f"ffp{secrets.token_hex(4)}"
        self._made, self._nodes = [], {}
        self._environment = os.environ | private_settings() | {"NUMBA_CACHE_DIR": "/tmp/kernels"}
        self._environment["TMPDIR"] = "/tmp"

    def _namespace(self, name):
        _ip(f"netns add {self._prefix}{name}")
        self._made.append(self._prefix + name)
        return self._made[-1]

    def start(self, host):
        if host in self._nodes:
            return
        switch = f"{self._prefix}switch"
        if not self._made:
            _ip(f"-n {self._namespace('switch')} link add name switch up type bridge")
        own, address = self._namespace(host), f"10.77.0.{HOSTS.index(host) + 1}"
        _ip(f"link add name cable netns {own} type veth peer name {host} netns {switch}")
        _ip(f"-n {switch} link set dev {host} master switch up")
        _ip(f"-n {own} addr add {address}/24 dev cable")
        for device in ("cable", "lo"):
            _ip(f"-n {own} link set dev {device} up")
        hidden = ["/tmp", *[self._folder] * (host != HOSTS[0])]
        setup = "".join(f"mount -t tmpfs none {folder}; " for folder in hidden)
        shell = ["sh", "-ec", f'hostname {host}; {setup} cd /; exec "$@"', "sh"]
        program = [sys.executable, Path(__file__).with_name("node.py"), address, HEAD]
        command = ["ip", "netns", "exec", own, "unshare", "--mount", "--uts", *shell, *program]
        node = subprocess.Popen(command, env=self._environment, stdout=subprocess.PIPE, text=True)
        self._nodes[host] = node
        assert node.stdout.readline() == "up\n"

    def pull_cable(self, host):
        """At the switch's end, so that packets vanish and nobody is told."""
        _ip(f"-n {self._prefix}switch link set dev {host} nomaster")

    def ffp(self, *arguments, output=subprocess.PIPE, **environment):
        """The command, on the first host."""
        enter = ["nsenter", "--target", self._nodes[HOSTS[0]].pid, "--net", "--mount", "--uts"]
        program = [sys.executable, "-m", "ffp", *arguments, "--address", HEAD]
        return subprocess.Popen(
            list(map(str, [*enter, f"--wd={self._folder}", *program])),
            env=self._environment | environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def close(self):
        for namespace in self._made:
            for pid in _ip(f"netns pids {namespace}").split():
                with suppress(ProcessLookupError):
                    os.kill(int(pid), signal.SIGKILL)
            _ip(f"netns del {namespace}")
        for node in self._nodes.values():
            node.communicate()
