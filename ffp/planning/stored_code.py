"""The methods of a result folder. Its manifest may hold code, and anyone may have written that."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ffp.errors import InputError
from ffp.framework.registry import BUILT_IN, MethodRef, refer_to, shipped
from ffp.framework.user_code.helpers import Helper
from ffp.planning.stored_plan import reference_to
from ffp.results.manifest import MANIFEST_FILE, inputs_of
from ffp.support.overwriting import leads_out


def stored_method(row: Any, invocations: list[dict[str, Any]], folder: Path) -> MethodRef:
    """This runs no code that lies in the folder."""
    entries = (entry for each in reversed(invocations) for entry in each["experiment"]["methods"])
    for entry in entries:
        if entry["source"] and (entry["method"], entry.get("code")) == (row.method, row.code):
            texts = entry.get("helpers", {})
            helpers = tuple(Helper(name, _file_of(name, texts), texts[name]) for name in texts)
            file, _, attribute = row.method.rpartition(":")
            return shipped(file, attribute, entry["source"], helpers)
    with suppress(InputError):
        if row.method in BUILT_IN or ":" not in row.method or leads_out(Path(), folder):
            return reference_to(row.method, folder)
    cause = f"the method {row.variant} is not in the folder, nor installed"
    raise InputError.at(folder / MANIFEST_FILE, None, f"{cause}. Choose the others with --method.")


def _file_of(module: str, texts: Mapping[str, str]) -> str:
    is_package = any(other.startswith(f"{module}.") for other in texts)
    return module.replace(".", "/") + ("/__init__.py" if is_package else ".py")


def check_trusted(reference: MethodRef, folder: Path) -> None:
    """Stored code needs no trust if its own file, outside the folder, has the same text."""
    if reference.source is None:
        return
    name = Path(reference.module).name
    for file in [Path(name), *(each for each in inputs_of(folder) if each.name == name)]:
        with suppress(InputError):
            if file.suffix == ".py" and leads_out(file, folder):
                own = refer_to(f"{name}:{reference.attribute}", file.parent)
                if _texts(own) == _texts(reference):
                    return
    raise InputError.at(
        folder / MANIFEST_FILE,
        None,
        f"only this folder holds the code of {reference.name}, which could do anything that you "
        "can. Read it there. If you trust it, pass --trust-code.",
    )


def _texts(reference: MethodRef) -> tuple[str | None, dict[str, str]]:
    return reference.source, {helper.name: helper.source for helper in reference.helpers}
