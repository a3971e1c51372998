"""One command at a time in a results folder."""

import contextlib
import os
import shutil
import socket
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from crowdcore.errors import InputError

_LEAST_FREE = 2**20  # bytes; with no room for its log, Snakemake ends in pages of tracebacks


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
    with contextlib.suppress(OSError):  # `prune` must work on a full disk
        owner.write_text(f"process {os.getpid()} on {socket.gethostname()}")
    return lock


def require_room(results: Path) -> None:
    """Refuse to start on a disk that is full."""
    usage = shutil.disk_usage(results)
    if usage.free < _LEAST_FREE < usage.total:  # some file systems report no size
        cure = "Free some space and give the same command again; finished runs are kept."
        raise InputError("the disk is full", cure, file=results)
