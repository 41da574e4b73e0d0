"""The one error and the one warning that users see."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

_LEAST_LIKENESS = 0.55  # difflib's ratio; its default, 0.6, misses short names with a slip in them
_NAMES_LISTED = 15
_MOST_NOTES = 100  # for one stage, so that a fault in every file does not flood the report


class InputError(ValueError):
    """Input that cannot give a sound result. The message names the file, the place and the cause."""

    __module__ = "windtwin"


class InputWarning(UserWarning):
    """The result stands, but rests on an assumption or on doubtful input."""

    __module__ = "windtwin"


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


@contextmanager
def concerning(place: object) -> Iterator[None]:
    """Put `place` in front of any refusal or file error from inside, unless it is named already."""
    try:
        yield
    except InputError as error:
        if str(place) in str(error):
            raise
        raise InputError(f"{place}: {error}") from None
    except OSError as error:
        raise InputError(f"{error.filename or place}: {error.strerror or error}") from None


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else a list."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    if close := difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=_LEAST_LIKENESS):
        return f"did you mean '{by_folded[close[0]]}'?"
    names = list(by_folded.values())
    if len(names) > _NAMES_LISTED:
        names[_NAMES_LISTED:] = ["…"]
    return "there are: " + ", ".join(names)


@contextmanager
def noting(notes: list[str]) -> Iterator[None]:
    """Gather our own warnings, each once; other libraries' pass on."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        show = warnings.showwarning

        def gather(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
            if not issubclass(category, InputWarning):
                show(message, category, *where, **more)
            elif str(message) not in notes and len(notes) < _MOST_NOTES:
                notes.append(str(message))

        warnings.showwarning = gather
        yield
