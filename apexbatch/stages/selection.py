"""Choosing configurations by name, for the parameters that narrow a stage."""

from collections.abc import Sequence
from difflib import get_close_matches

from apexbatch.errors import InputError


def select_configurations(selection: str | Sequence[str] | None, names: Sequence[str]) -> list[int]:
    """The places in `names`, in order, of a name, a range, or several of either.

    >>> select_configurations("c-d,a", ["a", "b", "c", "d"])
    [0, 2, 3]
    """
    if selection is None:
        return list(range(len(names)))
    if isinstance(selection, str):
        selection = [selection] if selection in names else selection.split(",")
    if not selection:
        raise InputError("the list of configurations is empty; leave it out to take them all")
    return sorted({place for part in selection for place in _places(part.strip(), names)})


def _places(part: str, names: Sequence[str]) -> range:
    # A name may itself hold a hyphen, so every hyphen is tried as the middle of a range.
    readings = [(part, part), *((part[:i], part[i + 1 :]) for i in range(len(part)) if part[i] == "-")]
    for first, last in readings:
        if first in names and last in names:
            if names.index(first) > names.index(last):
                raise InputError(f'the range "{part}" runs backwards; did you mean "{last}-{first}"?')
            return range(names.index(first), names.index(last) + 1)
    hint = f"; they run from {names[0]} to {names[-1]}" if names else ""
    if "-" not in part and (close := get_close_matches(part, names, 1, cutoff=0.8)):
        hint = f'; did you mean "{close[0]}"?'
    raise InputError(f'"{part}" is not a configuration or a range of them{hint}')
