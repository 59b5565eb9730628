"""Pictures of routes and of benchmark results."""

import io
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from msvrp.solution import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_VECTOR_POINTS = 5000
_MOST_DOTS = 20_000
_MOST_DEPOT_LEGS = 2000


def route_plot(result: Result, file_format: str) -> bytes:
    # Matplotlib takes longer to import than many searches take to run.
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    instance = result.instance
    assert instance.coords is not None
    points = instance.coords[:, ::-1] if instance.metric == "GEO" else instance.coords
    depot = points[instance.depot]
    palette = np.delete(colormaps["tab10"](np.arange(10)), 7, axis=0)  # grey is for depot legs
    colours = palette[np.arange(len(result.routes)) % len(palette)]
    # Marks shrink as they multiply, so that large instances stay legible.
    weight = float(np.clip(20 / np.sqrt(len(points)), 0.3, 1.5))
    ends = (0,) if instance.open_routes else (0, -1)
    depot_legs = [np.array([depot, points[route[end]]]) for route in result.routes for end in ends]

    figure = Figure(figsize=(8, 8), layout="constrained")
    axes = figure.subplots()
    # As vectors, so many marks would make a file that no viewer opens.
    style: dict[str, Any] = {"rasterized": len(points) > _MOST_VECTOR_POINTS}
    # Thousands of depot legs would merge into a grey fan that hides the routes.
    faintness = float(np.clip(400 / (1 + len(depot_legs)), 0.03, 1))
    step = 1 + len(depot_legs) // _MOST_DEPOT_LEGS
    axes.add_collection(
        LineCollection(
            depot_legs[::step], colors="0.75", linewidths=weight / 2, alpha=faintness, **style
        )
    )
    paths = [points[route] for route in result.routes]
    axes.add_collection(LineCollection(paths, colors=colours, linewidths=weight, **style))
    # Among so many, a dot adds nothing to a line, and is slow to draw.
    dotted = [path if len(points) <= _MOST_DOTS or len(path) == 1 else path[:0] for path in paths]
    if dotted:
        stop_colours = np.repeat(colours, [len(path) for path in dotted], axis=0)
        x, y = np.concatenate(dotted).T
        axes.scatter(x, y, s=8 * weight**2, c=stop_colours, linewidths=0, zorder=2, **style)
    axes.plot(*depot, "s", color="black", markersize=8, zorder=3)
    axes.set_aspect("equal", adjustable="datalim")
    title = f"{instance.name[:60]}  {len(result.routes)} routes, cost {result.cost:,.10g}"
    axes.set_title("".join(filter(str.isprintable, title)).strip(), parse_math=False)
    # Enough pixels to tell neighbouring routes apart when zoomed in.
    return _render(figure, file_format, dpi=int(np.clip(np.sqrt(len(points)), 150, 300)))


def gap_plot(gaps: Mapping[str, Sequence[tuple[int, float]]]) -> bytes:
    """For each algorithm, the gap on each instance, which is given with its size."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    for label, points in gaps.items():
        if points:
            sizes, values = np.array(points).T
            style = "o-" if len(set(sizes)) == len(sizes) else "."
            name = label.replace("$", r"\$")
            axes.plot(sizes, values, style, markersize=4, label=f"{name}: mean {values.mean():.3f}")
    axes.set(xlabel="customers", ylabel="gap to the reference cost, %")
    axes.grid(color="0.9")
    axes.legend(frameon=False)
    return _render(figure, "png")


def _render(figure: "Figure", file_format: str, dpi: int = 150) -> bytes:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(picture, format=file_format, dpi=dpi)
    return picture.getvalue()
