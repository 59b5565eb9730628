"""What only a real process shows: signals, terminals and a failed import."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from tests.processes import ENVIRONMENT, MSVRP, PACKAGE, posix_only


@posix_only
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_writes_the_best_solution(cli, folder, stop, status):
    cli("generate --customers 500 -o g.vrp")
    (folder / "a.yaml").write_text("instance: g.vrp\ntime_limit: 600\noutput: a.sol")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [*MSVRP, "run", "a.yaml"], env=ENVIRONMENT, text=True, **pipes
    ) as process:
        progress = process.stderr.readline()
        process.send_signal(stop)
        out, err = process.communicate(timeout=120)
    assert "iteration" in progress
    assert "\x1b" not in progress
    assert (process.returncode, "stopped by interrupt" in out, "Traceback" in err) == (
        status,
        True,
        False,
    )
    assert cli("check g.vrp a.sol").status == 0


@posix_only
def test_a_terminal_gets_a_live_line(folder):
    screen, terminal = os.openpty()
    command = [*MSVRP, "solve", "small.vrp", "--time-limit", "600"]
    with subprocess.Popen(
        command, env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        os.close(terminal)
        shown = b""
        while b"best 46" not in shown:
            shown += os.read(screen, 4096)
        process.terminate()
        out = process.communicate(timeout=120)[0]
    os.close(screen)
    assert b"\x1b[2K" in shown
    assert b"\x1b" not in out


def test_an_unbuilt_checkout_says_how_to_build(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "msvrp", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    command = [sys.executable, "-S", "-c", "import msvrp"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "python -m pip install -e ." in done.stderr.splitlines()[-1]
