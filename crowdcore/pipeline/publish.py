"""The last stage: copy the store's finished folders to their stable names, and write the report."""

import csv
import json
import shutil
from collections import Counter
from pathlib import Path
from typing import Any

from crowdcore.digest import checksum, code_digest, key_of
from crowdcore.papers import PAPERS
from crowdcore.pipeline.orders import Order
from crowdcore.pipeline.targets import TARGETS
from crowdcore.studies.store import SEAL, Store, has_checksum, replacing

MANIFEST = "manifest.json"


def perform(order: Order, store: Store, threads: int) -> str:
    results, names = store.root.parent, [folder["name"] for folder in order.work["folders"]]
    for folder in order.work["folders"]:
        _publish(store, folder)
    manifests = read_manifests(results)
    claims = _join_claims(results, manifests, names)
    _write_report(store, manifests)
    lines = [line for name in names for line in _outcome(results / name, manifests[name])]
    return "\n".join([*lines, *([_score(claims)] if claims else [])])


def read_manifests(results: Path) -> dict[str, dict[str, Any]]:
    """What each published folder holds and uses: papers first, then suites, then the rest."""
    found = {path.parent.name: _read_json(path) for path in results.glob(f"*/{MANIFEST}")}
    names = [name for name in TARGETS if name in found] + sorted(found.keys() - set(TARGETS))
    return {name: found[name] for name in names if {"page", "files", "uses"} <= found[name].keys()}


def _read_json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _write(path: Path, contents: bytes) -> None:
    if not path.is_file() or path.read_bytes() != contents:
        with replacing(path) as draft:
            draft.write_bytes(contents)


def _publish(store: Store, folder: dict[str, Any]) -> None:
    """Only files that an earlier manifest lists are ever removed, so a user's own are safe."""
    target = store.root.parent / folder["name"]
    sources = [("", store.root / "pages" / folder["page"])]
    sources += [(member, store.root / "data" / key) for member, key in folder["data"].items()]
    files = {}
    for member, source in sources:
        for name, expected in _read_json(source / SEAL).items():
            files[Path(member, name).as_posix()] = expected
            if not has_checksum(target / member / name, expected):
                with replacing(target / member / name, store.work) as draft:
                    shutil.copyfile(source / name, draft)
    for name in _read_json(target / MANIFEST).get("files", {}).keys() - files.keys():
        if ".." not in Path(name).parts and not Path(name).is_absolute():
            (target / name).unlink(missing_ok=True)
    _write(target / MANIFEST, json.dumps({**folder, "files": files}).encode())
    store.unpublished(folder["name"]).unlink(missing_ok=True)


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _join_claims(
    results: Path, manifests: dict[str, Any], latest: list[str]
) -> list[dict[str, str]]:
    """Each paper's claims once: from the study of that name, or else from the one just run."""
    chosen = {}
    for name in sorted(manifests, key=lambda name: (name in PAPERS, name in latest)):
        chosen[manifests[name].get("paper")] = results / name / "claims.csv"
    rows = [row for paper in PAPERS if paper in chosen for row in _rows(chosen[paper])]
    if rows:
        with replacing(results / "claims.csv") as draft, draft.open("w", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    return rows


def _write_report(store: Store, manifests: dict[str, Any]) -> None:
    results, stamp = store.root.parent, store.root / "report.json"
    pages = {name: manifest["page"] for name, manifest in manifests.items()}
    key, last = key_of(pages, code_digest("crowdcore.report.page")), _read_json(stamp)
    if last.get("key") == key and has_checksum(results / "report.html", last["checksum"]):
        return
    from crowdcore.report.page.build import write_report

    def is_whole(name: str) -> bool:
        drawn = [file for file in manifests[name]["files"] if file.endswith((".json", ".png"))]
        return all(
            has_checksum(results / name / file, manifests[name]["files"][file]) for file in drawn
        )

    whole = [name for name in manifests if is_whole(name)]
    for name in manifests.keys() - whole:
        print(f"crowdcore: '{name}' has lost files, so the report leaves it out. Run it again.")
    with replacing(results / "report.html", store.work) as draft:
        write_report([results / name for name in whole], draft)
    done = {
        "key": key if whole == list(manifests) else "",
        "checksum": checksum(results / "report.html"),
    }
    _write(stamp, json.dumps(done).encode())


def _outcome(folder: Path, manifest: dict[str, Any]) -> list[str]:
    """What must not be missed about a published folder."""
    lines = []
    for member in manifest["data"]:
        rows = _rows(folder / member / "summary.csv")
        if unfinished := sum(int(row["unfinished"]) for row in rows):
            runs, name = sum(int(row["runs"]) for row in rows), Path(folder.name, member)
            lines.append(
                f"{name}: {unfinished} of {runs} runs are unfinished; see its summary.csv."
            )
    if checks := Counter(row["verdict"] for row in _rows(folder / "checks.csv")):
        lines.append(
            f"{folder.name}: " + ", ".join(f"{n} {word}" for word, n in checks.items()) + "."
        )
    return lines


def _score(claims: list[dict[str, str]]) -> str:
    def tally(rows: list[dict[str, str]]) -> str:
        return f"{sum(row['verdict'] == 'reproduced' for row in rows)} of {len(rows)}"

    fitted, predicted = (
        [row for row in claims if row["basis"] == b] for b in ("fitted", "predicted")
    )
    lines = [
        f"{tally(claims)} claims reproduced: {tally(fitted)} fitted, {tally(predicted)} predicted."
    ]
    for verdict in ("not reproduced", "not checked"):
        if names := [row["claim"] for row in claims if row["verdict"] == verdict]:
            lines.append(f"  {verdict}: {', '.join(names)}")
    return "\n".join(lines)
