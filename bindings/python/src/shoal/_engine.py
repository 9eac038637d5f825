"""The one way to the engine. The work is done on other threads, while this one shows progress and heeds Ctrl-C."""

import sys
import time
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import InfeasibleError, InputError
from ._values import from_native, to_native

# Work that ends sooner shows no progress.
QUIET_SECONDS = 0.5


@dataclass(slots=True)
class Options:
    """Settings for every call, as in `shoal.options.threads = 1`.

    `threads` is 0 for one for each core; results do not depend on it. `progress` says whether long work shows how far
    it is. By default it does in a terminal or a notebook.
    """

    threads: int = 0
    progress: bool | None = None


options = Options()


def call(action: str, arguments: dict[str, Any]) -> Any:
    """The arguments are native values already."""
    if arguments.get("threads") is None:
        arguments = arguments | {"threads": to_native(options.threads, "threads")}

    line = _ProgressLine()
    work = _native.Call(action, arguments)
    try:
        while True:
            answer = work.wait()
            if "progress" in answer:
                line.show(answer["progress"])
            elif "setback" in answer:
                line.keep(answer["setback"])
            else:
                break
    finally:
        work.stop()
        line.show("")

    answer = from_native(answer)
    if "error" in answer:
        raise _exception(**answer["error"])
    return answer["value"]


def _exception(kind: str, message: str, faults: Any) -> Exception:
    match kind:
        case "input":
            return InputError(message, faults)
        case "infeasible":
            return InfeasibleError(message, faults)
    return OSError(message)


class _ProgressLine:
    """Writes over the last line that it wrote."""

    def __init__(self) -> None:
        is_notebook = "ipykernel" in sys.modules
        is_watched = is_notebook or (sys.stderr is not None and sys.stderr.isatty())
        self.is_wanted = is_watched if options.progress is None else options.progress
        self.start = time.monotonic()
        self.shown = ""

    def show(self, line: str) -> None:
        if self.is_wanted and line != self.shown and time.monotonic() - self.start > QUIET_SECONDS:
            print(f"\r{' ' * len(self.shown)}\r{line}", end="", file=sys.stderr, flush=True)
            self.shown = line

    def keep(self, line: str) -> None:
        """Writes a line that stays."""
        if self.is_wanted:
            self.show("")
            print(line, file=sys.stderr, flush=True)
