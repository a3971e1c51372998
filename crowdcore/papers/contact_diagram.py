"""The diagram of a contact, which is figure 1 of both the packing and the facing paper."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from crowdcore.models.dem.constants import ContactLaw
from crowdcore.report.style import INK, subplots

BODY = "#E8E8E8"
# Symbols as strokes of (along, across), with `along` from 0 to 1 between the two ends.
Symbol = list[list[tuple[float, float]]]
SPRING: Symbol = [
    [(0, 0), (0.2, 0), *((0.25 + 0.1 * k, (-1) ** k) for k in range(6)), (0.8, 0), (1, 0)]
]
_DASHPOT: Symbol = [
    [(0, 0), (0.33, 0)],
    [(0.67, 1), (0.33, 1), (0.33, -1), (0.67, -1)],
    [(0.52, 0.65), (0.52, -0.65)],
    [(0.52, 0), (1, 0)],
]
_SLIDER: Symbol = [
    [(0, 0), (0.25, 0), (0.25, 0.35), (0.65, 0.35)],
    [(0.35, -0.35), (0.75, -0.35), (0.75, 0), (1, 0)],
]


def draw_symbol(
    axes: Axes, symbol: Symbol, start: ArrayLike, end: ArrayLike, size: float, **style: Any
) -> None:
    """A spring, dashpot or slider between two points, reaching `size` to either side."""
    along = np.subtract(end, start)
    across = size * np.array([-along[1], along[0]]) / np.hypot(*along)
    for stroke in symbol:
        points = np.add(start, np.array(stroke) @ [along, across])
        axes.plot(*points.T, **{"color": INK, "linewidth": 1.1, **style})


def contact_diagram(law: ContactLaw) -> tuple[Figure, str]:
    """The elements between two bodies, along the normal and the tangent, with this law's values."""
    figure, (normal, tangential) = subplots(1, 2, height=2.3)
    for axes, title in ((normal, "(a) Along the normal"), (tangential, "(b) Along the tangent")):
        for x, name in ((-2.2, "$i$"), (2.2, "$j$")):
            axes.add_patch(Circle((x, 0), 1, facecolor=BODY, edgecolor=INK))
            axes.text(x, 0, name, ha="center", va="center", fontsize=12)
        axes.set(xlim=(-3.3, 3.3), ylim=(-1.9, 1.9), aspect="equal", title=title)
        axes.set_axis_off()
    wire: dict[str, Any] = {"color": INK, "linewidth": 1.1}

    cubic = law.cubic_stiffness > 0
    for side in (-1, 1):
        normal.plot([1.2 * side, 0.8 * side], [0, 0], **wire)
        normal.plot([0.8 * side] * 2, [-0.5, 0.5], **wire)
    draw_symbol(normal, SPRING, (-0.8, 0.5), (0.8, 0.5), 0.2)
    draw_symbol(normal, _DASHPOT, (-0.8, -0.5), (0.8, -0.5), 0.2)
    normal.text(0, 0.9, rf"spring, $k_n \delta_n{'^3' if cubic else ''}$", ha="center")
    normal.text(0, -0.9, r"dashpot, $\eta_n$", ha="center", va="top")

    tangential.plot([-2.2, -2.2, 0.45], [1, 1.45, 1.45], **wire)
    tangential.plot([2.2, 2.2, 0], [-1, -1.6, -1.6], **wire)
    tangential.plot([-0.45, 0.45], [-0.3, -0.3], **wire)
    draw_symbol(tangential, SPRING, (-0.45, 1.45), (-0.45, -0.3), 0.2)
    draw_symbol(tangential, _DASHPOT, (0.45, 1.45), (0.45, -0.3), 0.2)
    draw_symbol(tangential, _SLIDER, (0, -0.3), (0, -1.6), 0.2)
    tangential.text(-0.75, 0.65, "$k_t$", ha="right")
    tangential.text(0.75, 0.65, r"$\eta_t$")
    tangential.text(-0.25, -1.15, r"slider, $\mu$", ha="right", va="top")

    spring = (
        f"the cube of the overlap, with a stiffness of {law.cubic_stiffness:,.0f} N/m³"
        if cubic
        else f"the overlap, with a stiffness of {law.linear_stiffness:,.0f} N/m"
    )
    return figure, (
        f"The contact between two people. The normal spring's force grows with {spring}. The"
        f" tangential spring has {law.tangential_stiffness:,.0f} N/m, and each dashpot"
        f" {law.damping:g} N s/m. The slider gives way at {law.friction:g} times the normal force."
    )
