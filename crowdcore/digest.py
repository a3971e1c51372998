"""Content keys: digests of data, and of the code that a stage uses."""

import ast
import functools
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent


def key_of(*parts: Any) -> str:
    """A short digest of JSON-like data, whatever the order of its mappings."""
    text = json.dumps(parts, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def checksum(path: Path) -> str:
    """A short digest of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


@functools.cache
def code_digest(*names: str) -> str:
    """A digest of these modules or whole packages, and of all that they import from crowdcore.

    It hashes syntax trees, so comments, docstrings and layout don't count. Files of a named package
    that are not Python, such as templates, count byte for byte.
    """
    digests: dict[str, str] = {}
    waiting = [path for name in names for path in _files_of(name)]
    while waiting:
        path = waiting.pop()
        name = path.relative_to(PACKAGE).as_posix()
        if name not in digests:
            digests[name], imports = (
                _read(path, path.read_bytes()) if path.suffix == ".py" else (checksum(path), [])
            )
            waiting += imports
    return key_of(digests)


def _files_of(name: str) -> list[Path]:
    path = PACKAGE.joinpath(*name.split(".")[1:])
    if not path.is_dir():
        return [path.with_suffix(".py")]
    return [file for file in path.rglob("[!.]*") if file.suffix in (".py", ".html", ".css", ".js")]


def _module_file(name: str) -> Path | None:
    root, *parts = name.split(".")
    if root != PACKAGE.name or not parts:
        return None
    path = PACKAGE.joinpath(*parts)
    return next((p for p in (path.with_suffix(".py"), path / "__init__.py") if p.is_file()), None)


@functools.cache
def _read(path: Path, source: bytes) -> tuple[str, list[Path]]:
    """A source file's digest, and the files of crowdcore that it imports."""
    imports: list[Path | None] = []
    package = [PACKAGE.name, *path.parent.relative_to(PACKAGE).parts]

    def tokens(node: Any) -> Iterator[str]:
        if isinstance(node, ast.Import):
            imports.extend(_module_file(alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else []
            base = ".".join([*above, *filter(None, [node.module])])
            imports.extend(
                _module_file(f"{base}.{a.name}") or _module_file(base) for a in node.names
            )
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            return  # a docstring
        if not isinstance(node, ast.AST):
            yield repr(node)
            return
        yield type(node).__name__
        for field, value in ast.iter_fields(node):
            # Empty fields are left out, since Python versions differ in which they have.
            if value is not None and value != []:
                yield field
                for item in value if isinstance(value, list) else [value]:
                    yield from tokens(item)
        yield ")"

    digest = key_of(" ".join(tokens(ast.parse(source, path))))
    return digest, [file for file in imports if file]
