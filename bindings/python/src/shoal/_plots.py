"""Figures of a result's tables."""

import math
from collections.abc import Callable, Iterator, Sequence

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ._errors import fault, quoted

Tables = dict[str, pd.DataFrame]
Variables = Sequence[str] | None

INK = "#1f5f8b"
STATUS = ["B_Bmsy", "U_Umsy"]
MAIN = ["r", "K", "m", "MSY", *STATUS]
LABELS = {"B_Bmsy": "B/Bmsy", "U_Umsy": "U/Umsy", "B_K": "B/K"}

# More points than this only hide each other.
MOST_POINTS = 2000


def plot(tables: Tables, kind: str | None, variables: Variables, has_converged: bool) -> Figure:
    possible = [name for name, (table, _) in KINDS.items() if len(tables.get(table, ())) > 0]
    if not possible:
        raise fault("`plot`", "this result has nothing to plot", "see its tables, or its report")
    kind = kind or possible[0]
    if kind not in possible:
        raise fault("`kind`", "this result has no such plot", f"its plots are {quoted(possible)}")

    # A run's quantiles get the names of a fit's estimate and interval.
    bands = {"q50": "estimate", "q2.5": "lower", "q97.5": "upper"}
    tables = {name: table.rename(columns=bands) for name, table in tables.items()}

    _, draw = KINDS[kind]
    figure = plt.figure(figsize=(8, 5.5), layout="constrained")
    try:
        # The user's names are text, though they may have dollar signs.
        with plt.rc_context({"text.parse_math": False}):
            draw(figure, tables, [variables] if isinstance(variables, str) else variables)
    except BaseException:
        plt.close(figure)
        raise
    if not has_converged:
        figure.suptitle("Not converged: do not use these numbers.")
    return figure


def _chosen(present: Sequence[str], variables: Variables, usual: Sequence[str]) -> list[str]:
    if unknown := [name for name in variables or () if name not in present]:
        raise fault("`variables`", f"there is no {quoted(unknown)}", f"choose from {quoted(present)}")
    return [name for name in variables or usual if name in present]


def _panels(figure: Figure, names: Sequence[str]) -> Iterator[tuple[str, Axes]]:
    columns = math.ceil(math.sqrt(len(names)))
    for position, name in enumerate(names, 1):
        axes = figure.add_subplot(math.ceil(len(names) / columns), columns, position)
        axes.set_title(LABELS.get(name, name))
        yield name, axes


def _by_variable(
    figure: Figure, table: pd.DataFrame, variables: Variables, usual: Sequence[str]
) -> Iterator[tuple[str, pd.DataFrame, Axes]]:
    for name, axes in _panels(figure, _chosen(list(table["variable"].unique()), variables, usual)):
        yield name, table[table["variable"] == name], axes


def _over_years(axes: Axes, variable: str, rows: pd.DataFrame, colour: str = INK) -> None:
    axes.fill_between(rows["year"], rows["lower"], rows["upper"], color=colour, alpha=0.15, linewidth=0)
    axes.plot(rows["year"], rows["estimate"], color=colour)
    _frame_years(axes, variable, rows)


def _frame_years(axes: Axes, variable: str, rows: pd.DataFrame) -> None:
    if variable in STATUS:
        axes.axhline(1, color="black", linestyle="--", linewidth=0.8)
    axes.update_datalim([(rows["year"].min(), 0)])
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))


def _trajectories(figure: Figure, tables: Tables, variables: Variables) -> None:
    for name, rows, axes in _by_variable(figure, tables["trajectories"], variables, ["B", "U", *STATUS]):
        _over_years(axes, name, rows)


def _retrospective(figure: Figure, tables: Tables, variables: Variables) -> None:
    full = tables["trajectories"]
    for name, rows, axes in _by_variable(figure, tables["refits"], variables, STATUS):
        _over_years(axes, name, full[full["variable"] == name], "black")
        for refit, peel in rows.groupby("refit", sort=False):
            axes.plot(peel["year"], peel["estimate"], label=str(refit))
    figure.axes[0].legend()


def _projections(figure: Figure, tables: Tables, variables: Variables) -> None:
    for name, rows, axes in _by_variable(figure, tables["projections"], variables, STATUS):
        for scenario, path in rows.groupby("scenario", sort=False):
            axes.plot(path["year"], path["estimate"], label=str(scenario))
        _frame_years(axes, name, rows)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right upper")


def _kobe(figure: Figure, tables: Tables, _: Variables) -> None:
    path = tables["trajectories"].pivot(index="year", columns="variable", values="estimate")[STATUS].dropna()
    axes = figure.add_subplot(xlabel=LABELS["B_Bmsy"], ylabel=LABELS["U_Umsy"])
    if "draws" in tables:
        cloud = tables["draws"].iloc[:: math.ceil(len(tables["draws"]) / MOST_POINTS)]
        axes.scatter(cloud["B_Bmsy"], cloud["U_Umsy"], s=3, color="black", alpha=0.15)

    axes.plot(path["B_Bmsy"], path["U_Umsy"], color=INK)
    for year in path.index[[0, -1]]:
        biomass, rate = path.loc[year]
        axes.plot(biomass, rate, "o", color="white", markeredgecolor="black")
        label_box = {"boxstyle": "round", "color": "white"}
        axes.annotate(str(year), (biomass, rate), (8, 8), textcoords="offset points", bbox=label_box)

    right = max(2, axes.get_xlim()[1])
    top = max(2, axes.get_ylim()[1])
    axes.fill_between([0, 1], 1, top, color="#f0a9a0", zorder=0)
    axes.fill_between([1, right], 1, top, color="#f8cf9a", zorder=0)
    axes.fill_between([0, 1], 0, 1, color="#f8efa8", zorder=0)
    axes.fill_between([1, right], 0, 1, color="#b5dfb0", zorder=0)
    axes.set(xlim=(0, right), ylim=(0, top))


def _by_index(figure: Figure, fits: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, Axes]]:
    for name, axes in _panels(figure, list(fits["index"].unique())):
        yield fits[fits["index"] == name], axes


def _fits(figure: Figure, tables: Tables, _: Variables) -> None:
    for rows, axes in _by_index(figure, tables["fits"]):
        for lower, upper in [("predictive_lower", "predictive_upper"), ("lower", "upper")]:
            axes.fill_between(rows["time"], rows[lower], rows[upper], color=INK, alpha=0.2, linewidth=0)
        axes.plot(rows["time"], rows["fitted"], color=INK)
        axes.plot(rows["time"], rows["observed"], "k.")


def _residuals(figure: Figure, tables: Tables, _: Variables) -> None:
    for rows, axes in _by_index(figure, tables["fits"]):
        axes.stem(rows["time"], rows["residual"], linefmt=INK, markerfmt="k.", basefmt="k")
    figure.supylabel("Residual")


def _production(figure: Figure, tables: Tables, _: Variables) -> None:
    axes = figure.add_subplot(xlabel="Biomass", ylabel="Yield at equilibrium")
    axes.plot(tables["yield_curve"]["biomass"], tables["yield_curve"]["yield"], color=INK)


def _posteriors(figure: Figure, tables: Tables, variables: Variables) -> None:
    draws = tables["draws"]
    varying = [name for name in draws.columns if not name.startswith(".") and draws[name].nunique() > 1]
    for name, axes in _panels(figure, _chosen(varying, variables, MAIN)):
        axes.hist(draws[name].dropna(), bins=50, color=INK)


def _kobe_matrix(figure: Figure, tables: Tables, _: Variables) -> None:
    table = tables["kobe_matrix"]
    percents = 100 * table.pivot(index="scenario", columns="year", values="p_green").loc[table["scenario"].unique()]

    axes = figure.add_subplot(title="The chance of the green quadrant (%)")
    greens = LinearSegmentedColormap.from_list("green", ["white", "#5fb65a"])
    axes.imshow(percents, cmap=greens, vmin=0, vmax=100, aspect="auto")
    axes.set_xticks(range(percents.shape[1]), percents.columns)
    axes.set_yticks(range(percents.shape[0]), percents.index)
    for row, cells in enumerate(percents.to_numpy()):
        for column, percent in enumerate(cells):
            axes.text(column, row, f"{percent:.0f}", ha="center", va="center")


def _comparison(figure: Figure, tables: Tables, variables: Variables) -> None:
    for _, rows, axes in _by_variable(figure, tables["comparison"], variables, MAIN):
        axes.hlines(range(len(rows)), rows["lower"], rows["upper"], color=INK)
        axes.plot(rows["estimate"], range(len(rows)), "ko")
        axes.set_yticks(range(len(rows)), rows["run"])
        axes.set_ylim(len(rows) - 0.5, -0.5)


# Each plot, with the table that it needs.
KINDS: dict[str, tuple[str, Callable[[Figure, Tables, Variables], None]]] = {
    "comparison": ("comparison", _comparison),
    "trajectories": ("trajectories", _trajectories),
    "kobe": ("trajectories", _kobe),
    "fits": ("fits", _fits),
    "residuals": ("fits", _residuals),
    "production": ("yield_curve", _production),
    "posteriors": ("draws", _posteriors),
    "retrospective": ("refits", _retrospective),
    "projections": ("projections", _projections),
    "kobe_matrix": ("kobe_matrix", _kobe_matrix),
}
