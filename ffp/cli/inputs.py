"""The files that a command reads, so that none of them is written over."""

from collections.abc import Iterator
from dataclasses import is_dataclass
from pathlib import Path


def files_named(*arguments: object) -> list[Path]:
    """Any argument may name a file, plainly or as @FILE, FILE::BAND or FILE.py:FUNCTION.

    A group of flags stands for all that it holds. So a new flag is covered without a word here.
    """
    from ffp.graphs.read import side_files_of

    paths = [Path(text) for argument in arguments for text in _texts_in(argument)]
    return [*paths, *(side for path in paths for side in side_files_of(path))]


def _texts_in(argument: object) -> Iterator[str]:
    if isinstance(argument, str | Path):
        text = str(argument)
        plain = text.removeprefix("@")
        yield from filter(None, {text, plain, text.rpartition(":")[0], plain.partition("::")[0]})
    elif isinstance(argument, list) or is_dataclass(argument):
        for each in argument if isinstance(argument, list) else vars(argument).values():
            yield from _texts_in(each)
