"""The facing paper's figures 1 to 3: the laws, drawn with the study's parameters."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle, Wedge
from scipy.linalg import expm

from crowdcore.papers.contact_diagram import BODY, SPRING, contact_diagram, draw_symbol
from crowdcore.report.style import BLUE, GREY, INK, RED, SKY, subplots
from crowdcore.studies.results import Results

# Each one's distance from A in virtual radii, bearing and heading, in degrees from the x axis.
_OTHERS = {
    "B": (0.85, 68, 90),
    "C": (1.35, 120, 250),
    "D": (1.4, 42, 100),
    "E": (0.72, 190, 80),
    "F": (0.7, 310, 95),
}
_DEVIATION = 60.0  # degrees, in figure 3


def draw_arrow(axes: Axes, start: Any, end: Any, colour: str = INK, **style: Any) -> None:
    """An arrow between two points."""
    arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, **style}
    axes.annotate("", end, start, arrowprops=arrow, zorder=4)


def contact_model(results: Results) -> tuple[Figure, str]:
    """Figure 1."""
    return contact_diagram(results.parameters().law)


def virtual_spring(results: Results) -> tuple[Figure, str]:
    """Figure 2."""
    p = results.parameters()
    reach, radius, half = p.virtual_radius, p.diameter.mean / 2, p.view_angle / 2
    figure, axes = subplots(width=4.2, height=3.7)
    axes.add_patch(Wedge((0, 0), reach, 90 - half, 90 + half, fc=SKY, alpha=0.25))
    axes.add_patch(Circle((0, 0), reach, fill=False, ec=GREY, ls="--", lw=0.8))
    _walker(axes, (0, 0), radius, 90, "A", "white")
    pushing = []
    for name, (distance, bearing, heading) in _OTHERS.items():
        acts = distance < 1 and abs((bearing + 90) % 360 - 180) <= half
        _walker(
            axes, _polar(distance * reach, bearing), radius, heading, name, SKY if acts else BODY
        )
        if acts:
            pushing.append(name)
            ends = _polar(radius, bearing), _polar(distance * reach - radius, bearing)
            draw_symbol(axes, SPRING, *ends, 0.045 * reach, color=RED)
            draw_arrow(axes, _polar(-radius, bearing), _polar(-0.65 * reach, bearing), RED)
            axes.text(*_polar(-0.7 * reach, bearing), "push on A", color=RED, ha="center", va="top")
    label = {"color": BLUE, "ha": "center", "va": "center"}
    axes.text(*_polar(0.66 * reach, 122), f"view,\n{p.view_angle:g}°", **label)
    axes.text(0, -1.05 * reach, f"virtual radius, {reach:g} m", color=GREY, ha="center", va="top")
    axes.set(xlim=(-1.5 * reach, 1.5 * reach), ylim=(-1.25 * reach, 1.5 * reach), aspect="equal")
    axes.set_axis_off()
    return figure, (
        f"The virtual spring. Whoever is within {reach:g} m and in view pushes walker A back, with"
        f" {p.virtual_stiffness:,.0f} N/m times the distance that they are inside that radius: here"
        f" {' and '.join(pushing) or 'nobody'}. The others are too far away or out of view. The"
        " push has no reaction. Black arrows are headings."
    )


def reactive_torque(results: Results) -> tuple[Figure, str]:
    """Figure 3, and the exact solution of eq. 3 beside it."""
    p = results.parameters()
    figure, (sketch, course) = subplots(1, 2, height=2.7)
    heading = 90 - _DEVIATION
    sketch.add_patch(Circle((0, 0), 1, fc=BODY, ec=INK))
    draw_arrow(sketch, (0, 0), _polar(2, 90), BLUE)
    draw_arrow(sketch, (0, 0), _polar(2, heading))
    sketch.text(0, 2.08, "target direction", color=BLUE, ha="center")
    sketch.text(*_polar(2.1, heading), "heading", va="center")
    sketch.add_patch(Arc((0, 0), 1, 1, theta1=heading, theta2=90, color=INK))
    sketch.text(*_polar(0.72, 90 - _DEVIATION / 2), r"$\theta$", ha="center", va="center")
    draw_arrow(sketch, _polar(1.35, 38), _polar(1.35, 84), RED, connectionstyle="arc3,rad=0.22")
    sketch.text(*_polar(1.62, 60), "$T_r$", color=RED, ha="center", va="center")
    sketch.text(0.3, -1.45, r"$T_r = -k_r \theta - \eta_r \omega$", color=RED, ha="center")
    sketch.set(xlim=(-1.8, 2.9), ylim=(-1.7, 2.4), aspect="equal", title="(a) The torque")
    sketch.set_axis_off()

    inertia = p.mass * (p.diameter.mean / 2) ** 2 / 2
    system = np.array([[0, 1], [-p.torque_stiffness / inertia, -p.torque_damping / inertia]])
    time = np.linspace(0, 8, 81)
    course.plot(time, _DEVIATION * expm(time[:, None, None] * system)[:, 0, 0], color=RED)
    course.set(xlabel="time (s)", ylabel=r"deviation $\theta$ (degrees)", title="(b) A free turn")
    return figure, (
        f"The reactive torque turns the heading towards the target direction, with"
        f" {p.torque_stiffness:g} N m per radian and a damping of {p.torque_damping:g} N m s. The"
        f" curve is the exact solution for a walker who starts {_DEVIATION:g}° off and touches"
        " nobody."
    )


def _polar(distance: float, degrees: float) -> tuple[float, float]:
    return distance * math.cos(math.radians(degrees)), distance * math.sin(math.radians(degrees))


def _walker(axes: Axes, at: Any, radius: float, heading: float, name: str, colour: str) -> None:
    tail, tip = (np.add(at, _polar(k * radius, heading)) for k in (1, 1.8))
    axes.add_patch(Circle(at, radius, fc=colour, ec=INK, zorder=3))
    axes.text(at[0], at[1], name, ha="center", va="center", zorder=4)
    draw_arrow(axes, tail, tip)
