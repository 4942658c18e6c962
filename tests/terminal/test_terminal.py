"""Ctrl-C, signals and job control, in an interactive shell on a real terminal."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pexpect
import pytest
import requests

ROOT = Path(__file__).parents[2]
BINARY = os.environ.get("TRAY_MOCK_BIN", str(ROOT / "target/debug/tray-mock"))
LAUNCHER = f"node {ROOT}/packages/node/lib/cli.js"
TOKEN = "tray-mock-master-token"
# Prints its parent's id, counts its SIGINTs, and ends when it reads a line.
COUNTER = """import os, signal
seen = []
signal.signal(signal.SIGINT, lambda *_: (seen.append(1), os.write(1, b"interrupted\\n")))
print("parent", os.getppid(), "ready")
input()
print("count", len(seen))"""


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "counter.py").write_text(COUNTER)
    env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "PS1": "prompt> ", "TERM": "dumb"}
    env |= {"TRAY_MOCK_BIN": BINARY, "TRAY_MASTER_TOKEN": TOKEN}
    env |= {"npm_config_update_notifier": "false"}
    bash = pexpect.spawn("bash --norc", cwd=tmp_path, env=env, encoding="utf8", timeout=60)
    bash.expect("prompt> ")
    yield bash
    bash.close(force=True)


def as_on_linux(shell):
    shell.sendintr()


def as_on_macos(shell):
    """There the keyboard's signal has a sender."""
    os.killpg(os.tcgetpgrp(shell.child_fd), signal.SIGINT)


@pytest.mark.parametrize("ctrl_c", [as_on_linux, as_on_macos])
def test_one_ctrl_c_through_npx_lets_compare_clean_up(shell, ctrl_c):
    command = [BINARY, "--port=0", "--json", "--quiet", "--stop-on-eof"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        url = json.loads(server.stdout.readline())["url"]
        shell.sendline(f"npx --call 'exec {LAUNCHER} compare --write --with {url}/graphql'")
        shell.expect("probe 8 ")
        ctrl_c(shell)
        shell.expect("error: interrupted")
        headers = {"Authorization": f"Bearer {TOKEN}"}
        assert requests.get(f"{url}/_mock/users", headers=headers, timeout=10).json()["total"] == 0


@pytest.mark.parametrize("launcher", [BINARY, LAUNCHER])
@pytest.mark.parametrize("ctrl_c", [as_on_linux, as_on_macos])
def test_command_gets_one_ctrl_c_once_and_run_names_the_dashboard(shell, launcher, ctrl_c):
    shell.sendline(f"{launcher} run -- {sys.executable} counter.py")
    shell.expect(r"dashboard is at http://localhost:\d+/")
    shell.expect("ready")
    ctrl_c(shell)
    shell.expect("interrupted")
    # A second delivery would come within this time.
    assert shell.expect([pexpect.TIMEOUT, "interrupted"], timeout=0.5) == 0
    shell.sendline()
    shell.expect(r"count (\d+)")
    assert shell.match[1] == "1"


def test_kill_term_reaches_the_command_and_quiet_hides_the_dashboard(shell):
    shell.sendline(f"{BINARY} run --quiet -- {sys.executable} counter.py")
    shell.expect(r"parent (\d+) ready")
    assert "dashboard" not in shell.before
    os.kill(int(shell.match[1]), signal.SIGTERM)
    shell.expect("prompt> ")
    shell.sendline("echo status-$?")
    shell.expect("status-143")


@pytest.mark.parametrize("launcher", [BINARY, LAUNCHER])
def test_ctrl_c_ends_a_loop(shell, launcher):
    command = f"{launcher} run -- sh -c 'echo turn-$0; exec sleep 600' $n"
    shell.sendline(f"for n in 1 2; do {command}; done")
    shell.expect("turn-1")
    shell.sendintr()
    assert shell.expect(["prompt> ", "turn-2"]) == 0


def test_command_reads_the_keyboard_after_fg(shell):
    shell.sendline(f"{BINARY} run -- {sys.executable} counter.py &")
    shell.expect(r"parent (\d+) ready")
    # Reading in the background stops the whole job, as it would the bare command.
    stat, deadline = Path(f"/proc/{shell.match[1]}/stat"), time.monotonic() + 60
    while not re.search(r"\) T ", stat.read_text()):
        assert time.monotonic() < deadline
    shell.sendline("wait; fg")
    shell.sendline()
    shell.expect("count 0")
