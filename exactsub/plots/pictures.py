"""Pictures of single runs, and the tree of probabilities."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from exactsub.models.model import request_of
from exactsub.notation.reading.arguments import whole_number
from exactsub.notation.writing.latex import formula
from exactsub.plots.style import COLOURS, axes, caption, given, model_for
from exactsub.support.errors import NotAvailable

_MAX_TREE = 10


def generations(
    ax: Axes | None = None, *, k: Any = None, i: Any = None, p: Any = None, rule: Any = None, seed: Any = 2
) -> Axes:
    """One run, a strip for each iteration. The counted letter is black (the paper's Figure 1)."""
    model = model_for(rule, k, p, default_p="9/10")
    words = model.sample_generations(given(i, 6), seed=seed)
    counted = request_of(model).family.letter
    letters = [counted, *(a for a in model.letters if a != counted)]
    colours = ["black", "white", *(COLOURS[:-1] * 4)][: len(letters)]
    ax = axes(ax)
    for row, word in enumerate(words):
        if word:
            cells = np.array([[letters.index(a) for a in word[:: 1 + len(word) // 20000]]])
            limits = (0, 1, row + 0.4, row - 0.4)
            ax.imshow(
                cells,
                cmap=ListedColormap(colours),
                vmin=-0.5,
                vmax=len(letters) - 0.5,
                extent=limits,
                aspect="auto",
                interpolation="nearest",
            )
            ax.fill_between([0, 1], row - 0.4, row + 0.4, facecolor="none", edgecolor="0.4", linewidth=0.5)
    ax.set(
        xlim=(-0.005, 1.005),
        ylim=(len(words) - 0.5, -0.5),
        xticks=[],
        ylabel="iteration $i$",
        title=caption(model),
    )
    ax.set_yticks(range(0, len(words), 1 + len(words) // 16))
    ax.spines[:].set_visible(False)
    keys = [Patch(facecolor=colour, edgecolor="0.4", label=a) for a, colour in zip(letters, colours)]
    ax.legend(
        handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=min(len(keys), 8), frameon=False
    )
    return ax


def percolation(
    ax: Axes | None = None, *, k: Any = None, i: Any = None, p: Any = None, rule: Any = None, seed: Any = 2
) -> Axes:
    """Percolation in the plane, by Kronecker products."""
    model, iterations = model_for(rule, k, p, 3, "4/5"), whole_number(given(i, 5), "i")
    cells = model.sample_grid(iterations, 2, seed=seed)
    ax = axes(ax)
    ax.imshow(cells, cmap="gray_r", vmin=0, vmax=1, interpolation="none")
    ax.set(xticks=[], yticks=[], title=caption(model, iterations))
    ax.spines[:].set_visible(True)
    return ax


def tree(ax: Axes | None = None, *, k: Any = None, i: Any = None, p: Any = None, rule: Any = None) -> Axes:
    """Every path of counts, with each branch's probability (the paper's Figure 2)."""
    model, iterations = model_for(rule, k, p), whole_number(given(i, 3), "i", 1)
    if request_of(model).family.greatest_count(iterations) >= _MAX_TREE:
        raise NotAvailable(
            f"a tree with counts of {_MAX_TREE} or more is unreadable; choose a smaller i or k"
        )
    matrices = [model.matrix(n) for n in range(1, iterations + 1)]
    leaves = 0
    ax = axes(ax)

    def draw(level: int, count: int) -> float:
        nonlocal leaves
        column = matrices[level][:, count if level else 0] if level < iterations else []
        branches = [(draw(level + 1, x), chance) for x, chance in enumerate(column) if chance != 0]
        leaves += not branches
        if leaves > 80:
            raise NotAvailable("a tree with over 80 paths is unreadable; choose a smaller i or k")
        height = (branches[0][0] + branches[-1][0]) / 2 if branches else leaves
        for end, chance in branches:
            ax.plot(
                [level, level + 0.22, level + 1], [height, end, end], color="0.6", linewidth=0.7, zorder=1
            )
            text = formula(chance, width=1000).replace(r"\bigl", "").replace(r"\bigr", "")
            ax.text(
                level + 0.6,
                end,
                f"${text}$",
                ha="center",
                va="center",
                fontsize=7,
                bbox={"fc": "white", "ec": "none", "pad": 0.6},
            )
        ax.text(
            level,
            height,
            str(count),
            ha="center",
            va="center",
            fontsize=7,
            color="white",
            bbox={"boxstyle": "circle,pad=0.15", "fc": COLOURS[0], "ec": "none"},
        )
        return height

    family = request_of(model).family
    draw(0, family.start.count(family.letter))
    ax.set(xlim=(-0.1, iterations + 0.1), ylim=(leaves + 1, 0), yticks=[], title=caption(model))
    ax.set_xticks(range(iterations + 1), [f"$X_{{{n}}}$" for n in range(iterations + 1)])
    ax.spines[:].set_visible(False)
    return ax
