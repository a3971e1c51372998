"""One job of the workflow: ``python -m crowdcore.pipeline.job RESULTS KEY THREADS``."""

import errno
import gc
import importlib
import os
import sys
import time
from pathlib import Path

from crowdcore.errors import CrowdcoreError
from crowdcore.pipeline.orders import FOLDERS, Order
from crowdcore.studies.store import Store


def main(results: str, key: str, threads: str) -> int:
    # Files here have one writer and then never change, and HDF5's locks fail on shared disks.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    gc.set_threshold(100_000)  # importing and compiling make many objects, and little garbage
    store, start = Store(Path(results)), time.monotonic()
    order = Order.load(store, key)
    try:
        stage = importlib.import_module(f"crowdcore.pipeline.{order.stage}")
        said = stage.perform(order, store, int(threads))
        if order.stage not in FOLDERS:
            (store.root / order.output).write_text(said)
    except CrowdcoreError as error:
        print(f"crowdcore: {error}", file=sys.stderr)
        return 1
    except (OSError, RuntimeError) as error:
        # The NetCDF library reports a full disk as a permission or an HDF error.
        if getattr(error, "errno", None) is None and not str(error).startswith("NetCDF"):
            raise
        known = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        guess = "The disk is full" if known else "Is the disk full? If so"
        cure = "free some space and give the same command again; finished runs are kept."
        print(f"crowdcore: {order.title}: {error}\n  {guess}: {cure}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    if order.stage != "publish":
        print(f"{order.title}: {said} in {time.monotonic() - start:.1f} s", file=sys.stderr)
    return 0


if __name__ == "__main__":
    status = main(*sys.argv[1:])
    gc.freeze()  # spares the interpreter a last, slow collection
    sys.exit(status)
