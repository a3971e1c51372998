"""One command at a time in a results folder."""

import os
import socket
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from crowdcore.errors import InputError


def lock_folder(results: Path) -> BaseFileLock:
    """Hold the folder until the lock is released or this process ends, however it ends."""
    owner = results / "store" / "lock.owner"
    lock = FileLock(results / "store" / "lock", timeout=0.5)
    try:
        owner.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        who = owner.read_text() if owner.exists() else "another command"
        cure = "Wait for it to finish, or choose another folder with --out."
        raise InputError(f"this folder is in use by {who}", cure, file=results) from None
    except OSError as error:
        cause = f"results cannot be written here ({error.strerror})"
        raise InputError(cause, "Choose another folder with --out.", file=results) from None
    owner.write_text(f"process {os.getpid()} on {socket.gethostname()}")
    return lock
