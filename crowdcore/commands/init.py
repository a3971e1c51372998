"""`crowdcore init`: a copy of a bundled study file, and of the plans and maps that it names."""

import argparse
import re
import shlex
from pathlib import Path

from crowdcore import bundled
from crowdcore.errors import InputError, suggest
from crowdcore.text import fold


def main(options: argparse.Namespace) -> int:
    known = {
        name: path
        for folder in ("examples", "templates", "papers")  # as in `simulate`, a paper comes first
        for name, path in bundled.studies_in(folder).items()
    }
    name = fold(options.name).removesuffix(".yaml")
    if name not in known:
        cure = (
            f"{suggest(name, known)} A second word names the file: crowdcore init walking hall.yaml"
        )
        raise InputError(f"'{options.name}' is no model, paper or example", cure)
    source, target = known[name], options.file or Path(f"{name}.yaml")
    beside: dict[Path, bytes] = {}

    def bring_along(match: re.Match[str]) -> str:
        named = source.parent / match[0]
        if not named.is_file() or named.suffix == ".yaml":
            return match[0]
        beside[target.parent / named.name] = named.read_bytes()
        return named.name

    text = re.sub(r"[\w./-]+\.[a-z]+\b", bring_along, source.read_text(encoding="utf-8"))
    clashes = [path for path, new in beside.items() if path.exists() and path.read_bytes() != new]
    for path in [target] * target.exists() + clashes:
        cure = "Move it away, or name another file: crowdcore init NAME FILE"
        raise InputError("this file exists, and is left as it is", cure, file=path)
    target.parent.mkdir(parents=True, exist_ok=True)
    for path, contents in {**beside, target: text.encode()}.items():
        path.write_bytes(contents)
        print(f"Wrote {path}")
    quoted = shlex.quote(str(target))
    print(f"Edit it, then: crowdcore check {quoted}, and crowdcore run {quoted}")
    return 0
