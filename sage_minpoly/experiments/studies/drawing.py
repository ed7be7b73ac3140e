"""What the plots share. Nothing here imports matplotlib: the figure is handed in."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from sage_minpoly.experiments.comparison import ROUTINES

Figure: TypeAlias = Any
Axes: TypeAlias = Any


def style(routine: str) -> dict[str, str]:
    """Return the colour and marker that a routine has in every plot."""
    index = list(ROUTINES).index(routine)
    return {"color": f"C{index - 1}" if index else "black", "marker": "Ds^ov<>Pd*X"[index]}


def legend(figure: Figure, routines: Sequence[str]) -> None:
    """Name the routines below the plot."""
    marks = [figure.axes[0].plot([], [], linestyle="", **style(name))[0] for name in routines]
    titles, columns = [ROUTINES[name].title for name in routines], int(figure.get_figwidth() / 2.2)
    figure.legend(
        marks, titles, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=columns, frameon=False
    )


def panels(figure: Figure, count: int) -> list[Axes]:
    """Divide the figure into panels, at most three abreast."""
    columns = 2 if count == 4 else min(count, 3)
    rows = -(-count // columns)
    figure.set_size_inches(1 + 3.6 * columns, 0.4 + 3.4 * rows)
    made = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for axes in made:
        axes.grid(alpha=0.4)
    return made


def label_dimensions(axes: Axes, dimensions: Sequence[int]) -> None:
    """Mark exactly these values of n on a logarithmic x axis."""
    axes.set_xticks(dimensions, map(str, dimensions))
    axes.set_xticks([], minor=True)
    axes.set_xlabel("n")
