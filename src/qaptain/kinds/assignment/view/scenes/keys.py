"""The picture of a keyboard: a case, and under each key the colour of its finger."""

import numpy as np

from qaptain.core.premises import Keyboard
from qaptain.kinds.assignment.view.layout_positions import Plan
from qaptain.kinds.assignment.view.scenes.scenes import EDGE, Scene, rectangle, shape

_PITCH, _KEY, _RIM = 62, 50, 12
_MOST_PIXELS = 1400
_TINTS = "#e9c5dc", "#b5e0cf", "#f5dca4", "#b9d8ee", "#d3d7dd"


def keyboard_scene(keyboard: Keyboard) -> Scene:
    """Draw the keys to scale. The hands mirror each other's colours."""
    pitch = min(_PITCH, _MOST_PIXELS / (keyboard.points.max() + 1))
    points, side = (keyboard.points + 0.5) * pitch + _RIM, _KEY * pitch / _PITCH
    far, fingers = points.max(axis=0) + pitch / 2 + _RIM, keyboard.fingers
    tints = np.minimum(fingers, fingers.max() - fingers) % len(_TINTS)
    backdrop = [shape(rectangle(1, 1, *(far - 1)), fill="#eef0f3", stroke=EDGE)]
    for k, tint in enumerate(_TINTS):
        cells = (rectangle(*(x - pitch / 2), *(x + pitch / 2)) for x in points[tints == k])
        backdrop.append(shape("".join(cells), fill=tint))
    bars = (
        rectangle(x - side / 4, y + side / 2 + 1, x + side / 4, y + side / 2 + 4)
        for x, y in points[keyboard.home_row]
    )
    backdrop.append(shape("".join(bars), fill="#56616e"))
    caveat = "Each finger's keys share a colour. The home row is underlined."
    return Scene(Plan(points.round(1), np.arange(len(points)), (side, side), caveat, far), backdrop)
