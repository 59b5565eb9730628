"""A script that runs a program only for as long as its own stdin stays open.

The system closes that pipe however msvrp ends, even by SIGKILL, so no server is left behind.
Its arguments: a folder to delete in that event, or "", and the command.
"""

import os
import shutil
import subprocess
import sys
import threading


def guard(scratch: str, command: list[str]) -> int:
    try:
        program = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    except OSError as error:
        print(f"[error] {error}")
        return 1
    abandoned = threading.Event()

    def watch() -> None:
        os.read(0, 1)
        abandoned.set()
        program.kill()

    threading.Thread(target=watch, daemon=True).start()
    status = program.wait()
    if abandoned.is_set() and scratch:
        shutil.rmtree(scratch, ignore_errors=True)
    elif status < 0 and not abandoned.is_set():
        print(f"[error] it was ended by signal {-status}; memory may have run out")
    return int(status != 0)


if __name__ == "__main__":
    sys.exit(guard(sys.argv[1], sys.argv[2:]))
