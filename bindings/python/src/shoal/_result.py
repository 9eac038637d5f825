"""The result of a command."""

import os
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._arviz import to_arviz
from ._engine import call
from ._errors import fault
from ._values import to_native

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PathLike = str | os.PathLike[str]


class Result:
    """Plain data, which can be pickled. Each table of the command's folder is an attribute with the name of its file.

    The tables, such as `summary`, `draws`, `trajectories`, `estimates` and `kobe_matrix`, are described in
    `docs/outputs.md` of the source. Changing one does not change what `write`, `report` or `shoal.compare` gives.

    Attributes:
        command: The command that gave it.
        converged: Whether the numbers may be used.
        problems: Why they may not.
        warnings: What you should know even if they may.
        config: The config with its defaults and its data frames, which gives the same result again. That of a batch or
            a study has only the keys that were given. A fit's defaults, such as no process error, are not a run's.
        record: The contents of `run.json`, with the seed, the inputs' hashes and the timings.
        tables: Every table, by its name.
        jobs: For a batch, the result of each job.
    """

    def __init__(self, answer: dict[str, Any]) -> None:
        self.command: str = answer["command"]
        self.converged: bool = answer["converged"]
        self.problems: list[str] = answer["problems"]
        self.warnings: list[str] = answer["warnings"]
        self.config: dict[str, Any] = answer["config"]
        self.record: dict[str, Any] = answer["record"]
        self.tables: dict[str, pd.DataFrame] = answer["tables"]
        self.jobs: dict[str, Result] = {name: Result(job) for name, job in answer["jobs"].items()}
        self._text: str = answer["text"]
        self._archive: dict[str, Any] = answer["archive"]
        self._archive["jobs"] = {name: job._archive for name, job in self.jobs.items()}

    def __getattr__(self, name: str) -> pd.DataFrame:
        # While it is being unpickled, a result has no attributes at all.
        tables: dict[str, pd.DataFrame] = vars(self).get("tables", {})
        if name not in tables:
            raise AttributeError(f"this result has no table `{name}`; it has {', '.join(tables) or 'none'}")
        return tables[name]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.tables]

    def __repr__(self) -> str:
        lines = [self._text.rstrip()]
        for heading, notes in self._notes():
            lines += [heading, *(f"  {note}" for note in notes)]
        if self.tables:
            lines.append(f"Tables: {', '.join(self.tables)}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        parts = []
        for heading, notes in self._notes():
            items = "".join(f"<li>{escape(note)}</li>" for note in notes)
            parts.append(f"<strong>{heading}</strong><ul>{items}</ul>")
        parts.append(f"<pre>{escape(self._text)}</pre>")
        for name, table in self.tables.items():
            html = table.to_html(max_rows=30, max_cols=16, index=False, na_rep="", float_format="{:.4g}".format)
            parts.append(f"<details><summary><code>{escape(name)}</code>, {len(table)} rows</summary>{html}</details>")
        return f"<div>{''.join(parts)}</div>"

    def _notes(self) -> list[tuple[str, list[str]]]:
        notes = [("DO NOT USE THESE NUMBERS:", self.problems), ("Warnings:", self.warnings)]
        return [(heading, texts) for heading, texts in notes if texts]

    def plot(self, kind: str | None = None, variables: Sequence[str] | None = None) -> "Figure":
        """Draws one of the tables. Lines are medians or estimates; bands are a run's central 95% or a fit's intervals.

        Args:
            kind: The default is the first of these that the result has the tables for: "comparison", "trajectories",
                "kobe", "fits", "residuals", "production", "posteriors", "retrospective", "projections", "kobe_matrix".
            variables: The variables of a plot that has a panel for each.

        >>> shoal.fit(catch=shoal.halibut(), index=shoal.halibut()).plot("kobe").savefig("kobe.png")
        """
        # matplotlib takes longer to load than a run takes.
        from ._plots import plot

        return plot(self.tables, kind, variables, self.converged)

    def report(self, path: PathLike) -> Path:
        """Writes the report, to a path that ends in `.html`, or in `.docx` for Word.

        The report needs more than a result holds. For any but the last few results of this process, the work is
        therefore done again, and the report is refused unless that gives the very same tables. A result from a folder
        has the folder's report, if any.

        >>> path = shoal.fit(catch=shoal.halibut(), index=shoal.halibut()).report("halibut.html")
        """
        return Path(self._call("report", path=path))

    def write(self, dir: PathLike, *, report: bool = True, docx: bool = False) -> Path:
        """Writes the folder that the program would write, by default with the HTML `report` and its plots.

        Nothing in the folder is replaced but an earlier result that has not been edited.

        >>> folder = shoal.fit(catch=shoal.halibut(), index=shoal.halibut()).write("halibut-fit", report=False)
        """
        return Path(self._call("write", dir=dir, report=report, docx=docx))

    def to_arviz(self) -> Any:
        """The draws of a run as a `DataTree` for ArviZ 1, or as `InferenceData` for an older ArviZ.

        The groups are `posterior`, and where there is an index `log_likelihood`, `posterior_predictive` and
        `observed_data`, each with the variable `index`. The log likelihood is that given the draw's path of biomass.

        >>> stock = shoal.halibut()
        >>> data = shoal.run(catch=stock, index=stock, priors={"r": shoal.lognormal(0.25, 0.5)}).to_arviz()
        >>> data.log_likelihood["index"].shape
        (4, 2500, 28)
        """
        if "draws" not in self.tables:
            raise fault("`to_arviz`", "this result has no draws", "use that of `shoal.run`")
        if len(self.tables.get("fits", ())) == 0:
            return to_arviz({"posterior": self.draws})

        draws = {"posterior": self.draws, "log_likelihood": self._call("log_likelihood")}
        draws["posterior_predictive"] = self._call("replicates")
        return to_arviz(draws, self.fits["observed"])

    def _call(self, action: str, **arguments: object) -> Any:
        return call(action, {"x": self._archive} | to_native(arguments))
