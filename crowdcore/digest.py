"""Content keys: digests of data, and of the code that a stage uses."""

import ast
import contextlib
import functools
import hashlib
import importlib.util
import json
from pathlib import Path
from typing import Any

from crowdcore.cache import cache_folder

PACKAGE = Path(__file__).parent
_THIS_CODE = Path(__file__).read_bytes()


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
            digests[name], imports = _read(path)
            waiting += imports
    return key_of(digests)


def _files_of(name: str) -> list[Path]:
    path = PACKAGE.joinpath(*name.split(".")[1:])
    if not path.is_dir():
        return [path.with_suffix(".py")]
    return [file for file in path.rglob("[!.]*") if file.suffix in (".py", ".html", ".css", ".js")]


@functools.cache
def _module_file(name: str) -> Path | None:
    root, *parts = name.split(".")
    if root != PACKAGE.name or not parts:
        return None
    path = PACKAGE.joinpath(*parts)
    return next((p for p in (path.with_suffix(".py"), path / "__init__.py") if p.is_file()), None)


def _read(path: Path) -> tuple[str, list[Path]]:
    """A file's digest, and the files of crowdcore that it imports."""
    if path.suffix != ".py":
        return checksum(path), []
    digest, imports = _remembered(path.read_bytes())
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    names = (importlib.util.resolve_name(name, package) for name in imports)
    files = (_module_file(name) or _module_file(name.rpartition(".")[0]) for name in names)
    return digest, [file for file in files if file]


@functools.cache
def _remembered(source: bytes) -> tuple[str, list[str]]:
    """Parsing is slow, and every job needs it. So it is kept under a hash of the source's bytes."""
    note = cache_folder("digests") / hashlib.sha256(_THIS_CODE + source).hexdigest()
    with contextlib.suppress(OSError, ValueError):  # missing, or not yet whole
        digest, imports = json.loads(note.read_bytes())
        return digest, imports
    parsed = _parse(source)
    with contextlib.suppress(OSError):
        note.write_text(json.dumps(parsed))
    return parsed


def _parse(source: bytes) -> tuple[str, list[str]]:
    """The digest of a syntax tree, and the dotted names that it imports."""
    words: list[str] = []
    imports: list[str] = []
    waiting: list[Any] = [ast.parse(source)]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = "." * node.level + (f"{node.module}." if node.module else "")
            imports += [base + alias.name for alias in node.names]
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            continue  # a docstring
        elif not isinstance(node, ast.AST):
            words.append(repr(node))
            continue
        words.append(type(node).__name__)
        for field, value in ast.iter_fields(node):
            # Empty fields are left out, since Python versions differ in which they have.
            if value is not None and value != []:
                waiting += ["]", *value, field] if isinstance(value, list) else [value, field]
    return key_of(" ".join(words)), imports
