"""The packing paper's figures, and the force against the density."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from crowdcore.errors import MissingCellError
from crowdcore.models.packing.parameters import PackingParameters
from crowdcore.papers.contact_diagram import BODY, contact_diagram
from crowdcore.papers.packing import claims
from crowdcore.papers.packing.claims import DENSITY
from crowdcore.papers.packing.drawing import State, common_scale, draw_crowd, draw_room
from crowdcore.report.plans import draw_people
from crowdcore.report.style import BLUE, GREY, INK, RED, plot_estimates, subplots
from crowdcore.studies.results import Results
from crowdcore.studies.statistics import bootstrap

GRAVITY = 9.80665  # N/kgf
AKASHI = 400.0  # kgf/m: the inquiry's estimate from the bent handrail, as the paper quotes it
_PANELS = ("(a) Chain at left", "(b) Chain at right", "(c) Chain inside", "(d) Lowest force")


def contact_model(results: Results) -> tuple[Figure, str]:
    """Figure 1."""
    return contact_diagram(results.parameters().law())


def set_up(results: Results) -> tuple[Figure, str]:
    """Figure 2."""
    run, p, seed = _recorded(results)
    start = State.of_frame(run.isel(time=0))
    figure, axes = subplots(width=3.5, height=4.6)
    draw_room(axes, p.width, p.depth, p.depth)
    draw_people(axes, start.x, start.y, start.radius, BODY, edgecolors=GREY, linewidths=0.6)
    axes.plot([0, p.width], [p.final_depth] * 2, "--", color=RED, zorder=3)
    axes.set_ylabel("y (m)")
    beside = axes.get_yaxis_transform()
    axes.annotate(
        "",
        (1.12, p.final_depth),
        (1.12, p.depth),
        xycoords=beside,
        arrowprops={"arrowstyle": "-|>", "color": INK, "shrinkA": 0, "shrinkB": 0},
    )
    for y, text, colour in (
        (p.depth, f"front wall,\n{p.depth:g} m at the start", INK),
        ((p.depth + p.final_depth) / 2, f"{p.wall_speed:g} m/s", INK),
        (p.final_depth, f"stops at {p.final_depth:.2f} m:\n{p.density:g} persons/m²", RED),
    ):
        axes.text(1.22, y, text, transform=beside, va="center", color=colour)
    return figure, (
        f"The set-up, with the starting places of seed {seed}. {p.people} people stand at random in"
        f" a room {p.width:g} m wide. The front wall takes {p.stop_time:.1f} s to reach its stop."
    )


def compression(results: Results) -> tuple[Figure, str]:
    """Figure 3."""
    run, p, seed = _recorded(results)
    stop = min(p.stop_time, p.duration)
    moments = [0, 0.5 * stop, 0.87 * stop, stop, p.duration]
    frames = [run.sel(time=moment, method="nearest") for moment in moments]
    states = [State.of_frame(frame) for frame in frames]
    scale = common_scale(states)
    figure, panels = subplots(1, len(frames), height=4.4, sharey=True)
    for axes, frame, state in zip(panels, frames, states, strict=True):
        depth = float(frame["front_wall"])
        draw_room(axes, p.width, depth, p.depth)
        people = draw_crowd(axes, state, p.width, depth, widest=3.0, **scale)
        density = p.people / (p.width * depth)
        axes.set_title(f"{float(frame['time']):.1f} s\n{density:.1f} persons/m²")
    panels[0].set_ylabel("y (m)")
    figure.colorbar(people, ax=panels, label="load on a person (N)", shrink=0.6)
    at_stop, at_end = (float(frame["front_force_history"]) for frame in frames[-2:])
    return figure, (
        f"One compression to {p.density:g} persons/m² (seed {seed}). Red is the sum of the forces"
        f" on a person. Blue lines are contacts, the widest of {scale['top_force']:,.0f} N. The"
        f" front wall bears {at_stop:,.0f} N as it stops, and {at_end:,.0f} N at the end."
    )


def final_states(results: Results) -> tuple[Figure, str]:
    """Figure 4."""
    p, chosen = results.parameters(density=DENSITY), _chosen_runs(results)
    depth = max(p.final_depth, p.depth - p.wall_speed * p.duration)
    scale = common_scale([State.at_end(run) for run in chosen if run is not None])
    figure, panels = subplots(1, 4, height=2.55, sharey=True)
    for axes, title, run in zip(panels, _PANELS, chosen, strict=True):
        draw_room(axes, p.width, depth, depth)
        if run is None:
            axes.set_title(f"{title}\nno such run")
            continue
        state, chain = State.at_end(run), run["on_chain"].values == 1
        people = draw_crowd(axes, state, p.width, depth, **scale)
        axes.plot(
            state.x[chain], state.y[chain], "o", ms=3, mfc="white", mec=INK, mew=0.6, zorder=4
        )
        axes.set_title(f"{title}\n{float(run['front_force']):,.0f} N, seed {int(run['seed'])}")
    panels[0].set_ylabel("y (m)")
    figure.colorbar(people, ax=panels, label="load on a person (N)", shrink=0.75)
    forces = results.cell(density=DENSITY)["front_force"].values
    return figure, (
        f"Final states at {DENSITY} persons/m², with the force on the front wall. Each of (a) to"
        f" (c) is the run of its kind that is nearest the median force of {np.median(forces):,.0f}"
        f" N; (d) has the lowest force of all {forces.size}. White dots mark the strongest chain,"
        f" and the widest line is {scale['top_force']:,.0f} N. The paper has about"
        f" {claims.FRONT_FORCE:,.0f} N in (a) to (c), and {claims.LOW_FORCE:,.0f} N in (d)."
    )


def coordination(results: Results) -> tuple[Figure, str]:
    """Figure 5."""
    usual, _, _, lowest = _chosen_runs(results)
    figure, panels = subplots(1, 2, height=2.7, sharex=True, sharey=True)
    quoted = claims.COORDINATION, claims.LOW_COORDINATION
    for axes, letter, run, paper in zip(panels, "ad", (usual, lowest), quoted, strict=True):
        axes.set(title=f"Figure 4({letter})", xlabel="contacts with people and walls")
        axes.axvline(paper, color=RED, linestyle="--", label=f"paper's mean, {paper}")
        if run is not None:
            _histogram(axes, run)
        axes.legend(loc="upper left")
    panels[0].set_ylabel("people")
    panels[0].margins(y=0.1)
    panels[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    panels[0].xaxis.set_major_locator(MaxNLocator(integer=True))
    overall = float(results.cell(density=DENSITY)["coordination"].mean())
    return figure, (
        "How many contacts each person has, in a usual run (left) and in the run with the lowest"
        f" force (right). The mean over all runs at {DENSITY} persons/m² is {overall:.2f}."
    )


def force_by_density(results: Results) -> tuple[Figure, str]:
    """The force on the front wall over the grid's densities."""
    densities = sorted(results.labels("density"))
    forces = [results.cell(density=density)["front_force"].values for density in densities]
    per_kgf = GRAVITY * results.parameters().width
    medians = [bootstrap(claims.median, runs) for runs in forces]
    figure, axes = subplots(width=5.2, height=3.4)
    low, high = np.quantile(forces, [0.05, 0.95], axis=1)
    axes.fill_between(densities, low, high, color=BLUE, alpha=0.15, lw=0, label="90 % of runs")
    plot_estimates(axes, densities, medians, color=BLUE, label="median, with 95 % interval")
    quoted = [claims.FRONT_FORCE, claims.LOW_FORCE]
    axes.plot([DENSITY] * 2, quoted, "D", mfc="none", color=RED, zorder=3, label="paper's runs")
    axes.axhline(AKASHI * per_kgf, color=INK, ls=":", label=f"Akashi footbridge, {AKASHI:g} kgf/m")
    axes.set(xlabel="density (persons/m²)", ylabel="force on the front wall (N)")
    axes.set_ylim(0, max(high.max(), 1.5 * AKASHI * per_kgf) * 1.05)
    right = axes.secondary_yaxis("right", functions=(lambda f: f / per_kgf, lambda f: f * per_kgf))
    right.set_ylabel("force per metre of wall (kgf/m)")
    axes.legend(loc="upper left")
    past = [d for d, m in zip(densities, medians, strict=True) if m.value > AKASHI * per_kgf]
    reach = f"is first above it at {past[0]:g} persons/m²" if past else "stays below it"
    return figure, (
        f"The force on the front wall, from {len(forces[0])} runs at each density. The dotted line"
        f" is the load estimated for the handrail of the Akashi footbridge in 2001; our median"
        f" {reach}."
    )


def _recorded(results: Results) -> tuple[xr.Dataset, PackingParameters, int]:
    if not results.recorded():
        raise MissingCellError("the study lists no run under `record`")
    labels, seed = results.recorded()[0]
    return results.recording(seed, **labels), results.parameters(**labels), seed


def _chosen_runs(results: Results) -> list[xr.Dataset | None]:
    """The runs nearest the median force with a chain left, right and inside; and the lowest."""
    runs = results.cell(density=DENSITY)
    force, x, side = (runs[name].values for name in ("front_force", "chain_x", "chain_at_side"))
    left = x < results.parameters(density=DENSITY).width / 2
    off = np.abs(force - np.median(force))
    kinds = ((side == 1) & left, (side == 1) & ~left, (side == 0) & np.isfinite(x))
    usual = [runs.isel(seed=np.where(k, off, np.inf).argmin()) if k.any() else None for k in kinds]
    return [*usual, runs.isel(seed=force.argmin())]


def _histogram(axes: Axes, run: xr.Dataset) -> None:
    contacts = run["contacts"].dropna("person").values.astype(int)
    counts = np.bincount(contacts, minlength=7)
    axes.bar(range(counts.size), counts, color=BLUE, alpha=0.6)
    axes.axvline(contacts.mean(), color=INK, label=f"our mean, {contacts.mean():.2f}")
