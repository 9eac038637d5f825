"""Exceptions and warnings."""

import inspect
import warnings
from collections.abc import Iterable

import pandas as pd


class InputError(ValueError):
    """Something in the arguments, the config or a table must be changed.

    `faults` has each fault's `source`, `place`, `problem` and `remedy`.
    """

    def __init__(self, message: str, faults: pd.DataFrame | None = None) -> None:
        super().__init__(message)
        self.faults = pd.DataFrame() if faults is None else faults


class InfeasibleError(InputError):
    """The input is valid, but its model cannot be fitted: no stock within the priors could supply the catches, say."""


class ShoalWarning(UserWarning):
    """Something to know, even of numbers that may be used."""


class ConvergenceWarning(ShoalWarning):
    """The numbers must not be used."""


def fault(place: str, problem: str, remedy: str, source: str = "the arguments") -> InputError:
    """A fault in the input, laid out as the engine's are."""
    faults = pd.DataFrame([{"source": source, "place": place, "problem": problem, "remedy": remedy}])
    return InputError(f"{source}, {place}: {problem}\n  help: {remedy}", faults)


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def warn(messages: Iterable[str], category: type[Warning] = ShoalWarning) -> None:
    """Warns at the line of the user's own code."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == "shoal":
        frame = frame.f_back
        level += 1

    for message in messages:
        warnings.warn(message, category, stacklevel=level)
