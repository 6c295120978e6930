"""The user's modules that a method imports. They travel as text, so that nodes need no copy."""

import ast
import hashlib
import importlib.machinery
import importlib.util
import linecache
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType

from ffp.errors import InputError

_MOST_BYTES = 20_000_000


@dataclass(frozen=True)
class Helper:
    name: str
    path: str
    source: str = field(repr=False)

    @property
    def is_package(self) -> bool:
        return Path(self.path).name == "__init__.py"


def own_folders() -> list[Path]:
    """Where imports are looked for, apart from the standard library and installed packages."""
    stdlib = Path(sysconfig.get_path("stdlib"))
    folders = (Path(entry).absolute() for entry in sys.path)
    installed = {"site-packages", "dist-packages"}
    return [f for f in folders if not installed & set(f.parts) and not f.is_relative_to(stdlib)]


def imported_by(source: str, package: str = "") -> set[str]:
    """The names that may be modules, wherever in the text they are imported."""
    names: set[str] = set()
    with suppress(SyntaxError, ValueError, RecursionError):  # loading it will say what is wrong
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                with suppress(ImportError):
                    base = importlib.util.resolve_name(
                        "." * node.level + (node.module or ""), package
                    )
                    names.update([base, *(f"{base}.{alias.name}" for alias in node.names)])
    return names


def gather(names: Iterable[str], folders: Sequence[Path]) -> tuple[Helper, ...]:
    """Those of the modules that lie in these folders, and those that they import in turn."""
    found: dict[str, Helper | None] = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        top = name.partition(".")[0]
        if name in found or top in sys.stdlib_module_names or top in ("", "ffp", "__main__"):
            continue
        helper = found[name] = _find(name, folders)
        parent = name.rpartition(".")[0]
        waiting.append(parent)
        if helper is not None:
            waiting += imported_by(helper.source, name if helper.is_package else parent)
    helpers = [helper for _, helper in sorted(found.items()) if helper is not None]
    if sum(len(helper.source) for helper in helpers) > _MOST_BYTES:
        raise InputError("the method's own modules hold over 20 MB. Install them on every node.")
    # A bare folder counts only if it holds a helper, or it would hide a package of its name.
    names = {helper.name for helper in helpers}
    bare = {n.rsplit(".", i)[0] for n in names for i in range(1, n.count(".") + 1)} - names
    return (*helpers, *(Helper(name, "__init__.py", "") for name in sorted(bare)))


def _find(name: str, folders: Sequence[Path]) -> Helper | None:
    for folder in folders:
        place = folder.joinpath(*name.split("."))
        for path in (place / "__init__.py", place.with_name(f"{place.name}.py")):
            with suppress(OSError):
                try:
                    source = importlib.util.decode_source(path.read_bytes())
                except (SyntaxError, UnicodeError):
                    raise InputError.at(path, None, "this is not UTF-8 text") from None
                return Helper(name, str(path.absolute()), source)
    return None


class _Importer:
    def __init__(self, helpers: tuple[Helper, ...]) -> None:
        self.helpers = {helper.name: helper for helper in helpers}
        self.modules: dict[str, ModuleType] = {}

    def find_spec(self, name: str, *_: object) -> importlib.machinery.ModuleSpec | None:
        helper = self.helpers.get(name)
        if helper is None:
            return None
        spec = importlib.machinery.ModuleSpec(name, self, origin=helper.path)  # type: ignore[arg-type]
        spec.has_location = True
        if helper.is_package:  # so that its compiled modules are found where there is a copy
            spec.submodule_search_locations = [str(Path(helper.path).parent)]
        return spec

    def create_module(self, spec: object) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        helper = self.helpers[module.__name__]
        run_source(helper.source, helper.path, module)


def run_source(source: str, path: str, module: ModuleType) -> None:
    linecache.cache[path] = (len(source), None, source.splitlines(True), path)
    if "numba" in imported_by(source):
        from ffp.framework.user_code.numba_cache import allow_caching

        text = f"{module.__name__}\0{source}".encode(errors="replace")
        allow_caching(module, hashlib.sha256(text).hexdigest()[:16])
    exec(compile(source, path, "exec"), vars(module))


_importer = cache(_Importer)


@contextmanager
def importable(helpers: tuple[Helper, ...]) -> Iterator[None]:
    """In here the helpers stand in for any modules of their names, such as another method's."""
    importer = _importer(helpers)
    if not helpers or importer in sys.meta_path:
        yield
        return

    def take_out() -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in importer.helpers if name in sys.modules}

    others = take_out()
    sys.modules.update(importer.modules)
    sys.meta_path.insert(0, importer)
    try:
        yield
    finally:
        sys.meta_path.remove(importer)
        importer.modules = take_out()
        sys.modules.update(others)
