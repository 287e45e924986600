"""Draws the picture of the README. Run it as `python docs/pictures.py`."""

import itertools
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

HERE = Path(__file__).parent
AXES = np.eye(3)
PLANES = {"#4477aa": (0, 1), "#ee6677": (0, 2), "#228833": (1, 2)}


def draw_planes(axes, shares, title):
    """Each plane is as opaque as its share. It is drawn in quarters, so that they hide each other correctly."""
    quarters, colours = [], []
    for (colour, (i, j)), share in zip(PLANES.items(), shares, strict=True):
        for s, t in itertools.product((-1, 1), repeat=2):
            quarters.append([0 * AXES[i], s * AXES[i], s * AXES[i] + t * AXES[j], t * AXES[j]])
            colours.append((colour, 0.06 + 0.8 * share))
    axes.add_collection3d(Poly3DCollection(quarters, facecolors=colours, edgecolors="#00000030", linewidths=0.6))
    axes.set(xlim=(-1, 1), ylim=(-1, 1), zlim=(-1, 1))
    axes.set_box_aspect((1, 1, 1), zoom=1.18)
    axes.view_init(22, 32)
    axes.set_axis_off()
    axes.set_title(title, fontsize=11)


def main():
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(7.5, 3.3), subplot_kw={"projection": "3d"})
    draw_planes(left, (1, 0, 0), "Any two planes share a line,\nso only one can be chosen.")
    draw_planes(right, (0.5, 0.5, 0.5), "Half of each plane fits,\nso the fractional optimum is 3/2.")
    figure.subplots_adjust(0, 0, 1, 0.84, 0)
    figure.savefig(HERE / "planes.png", dpi=100)


if __name__ == "__main__":
    main()
