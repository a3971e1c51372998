"""Running the packing model: place the crowd, compress it, and measure what it comes to."""

import math

import numpy as np
import shapely
from numpy.typing import ArrayLike

from crowdcore.geometry.placing import Placer
from crowdcore.models.dem.bodies import Bodies, new_bodies
from crowdcore.models.interface import Run, Watcher
from crowdcore.models.packing.compression import Compression
from crowdcore.models.packing.network import Network, strongest_chain, sum_by_person
from crowdcore.models.packing.parameters import PackingParameters
from crowdcore.models.packing.room import FRONT

_PIECE = 5e7  # person-steps between two reports of progress
_LINKS = 4  # recorded contacts a person, strongest first; close packing has three


class Simulator:
    """Runs the seeds of one cell."""

    def __init__(self, parameters: PackingParameters) -> None:
        self.parameters = p = parameters
        floor = shapely.box(0, 0, p.width, p.depth)
        self._placer = Placer(floor, floor)
        intervals = max(math.ceil(p.duration / p.output_interval - 1e-9), 1)
        self._time = np.arange(intervals + 1) * p.output_interval
        steps = np.rint(np.minimum(self._time / p.time_step, p.steps))
        self._frame_steps = np.append(steps[:-1], p.steps).astype(np.int64)

    def __call__(self, seed: int, watcher: Watcher) -> Run:
        p, frames = self.parameters, self._time.size
        bodies = self.crowd(seed)
        compression = Compression(p.room(), p.law(), bodies)
        if watcher.recording:
            watcher.constants(body_radius=bodies.radius, person_group=np.zeros(p.people))
        piece = 1 if watcher.recording else math.ceil(frames * _PIECE / (p.people * p.steps))
        history = np.zeros(frames)
        for begin in range(0, frames, piece):
            now = slice(begin, begin + piece)
            history[now] = compression.run_through(self._frame_steps[now])
            if watcher.recording:
                watcher.frames(**_frame(bodies, *compression.contacts()))
            watcher.progress(min((begin + piece) / frames, 1.0))
        return {
            "time": self._time,
            "front_force": history[-1],
            "front_force_history": history.astype(np.float32),
            **_final_state(bodies, compression.contacts()[0], p),
        }

    def crowd(self, seed: int) -> Bodies:
        """People at rest at random places, numbered from the back, which keeps memory local."""
        rng = np.random.default_rng(seed)
        radius = self.parameters.diameter.draw(rng, self.parameters.people) / 2
        x, y = self._placer.place(radius, rng).T
        order = np.argsort(y, kind="stable")
        return new_bodies(x[order], y[order], radius[order])


def _frame(bodies: Bodies, network: Network, depth: float) -> dict[str, ArrayLike]:
    links = np.full((3, _LINKS * bodies.x.size), np.nan)
    strongest = np.argsort(-network.force, kind="stable")[: links.shape[1]]
    links[:, : strongest.size] = np.array(network)[:, strongest]
    values = {
        "x": bodies.x,
        "y": bodies.y,
        "front_wall": depth,
        "frame_load": sum_by_person(network, network.force, bodies.x.size),
        "link_first": links[0],
        "link_second": links[1],
        "link_force": links[2],
    }
    return {name: np.array([value], np.float32) for name, value in values.items()}


def _final_state(bodies: Bodies, network: Network, p: PackingParameters) -> Run:
    load = sum_by_person(network, network.force, p.people)
    contacts = sum_by_person(network, np.ones_like(network.force), p.people)
    at_front = load[network.first[network.second == FRONT]]
    chain = strongest_chain(network, p.people)
    chain_x = math.fsum(bodies.x[chain.people]) / len(chain.people) if chain.people else math.nan
    details = {
        "final_x": bodies.x,
        "final_y": bodies.y,
        "final_radius": bodies.radius,
        "load": load,
        "contacts": contacts,
        "on_chain": np.isin(np.arange(p.people), chain.people),
        "contact_first": network.first,
        "contact_second": network.second,
        "contact_force": network.force,
    }
    return {
        **{name: np.asarray(values, np.float32) for name, values in details.items()},
        "peak_load": load.max(),
        "coordination": contacts.mean(),
        "front_contacts": at_front.size,
        "front_load_ratio": at_front.max() / at_front.min() if at_front.size else math.nan,
        "weakest_link": chain.force,
        "chain_x": chain_x,
        "chain_at_side": float(chain_x <= p.diameter.mean or p.width - chain_x <= p.diameter.mean),
    }
