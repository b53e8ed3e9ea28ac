"""A record of what an Axes shows, for what is drawn on it later."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .._types import Floats


class Shown(Artist):
    """It draws nothing. As an artist, it goes when the Axes is cleared."""

    def __init__(self, points: Floats) -> None:
        super().__init__()
        self.points = points
        self.set(visible=False, in_layout=False)


def shown_points(ax: Axes) -> list[Floats]:
    return [artist.points for artist in ax.artists if isinstance(artist, Shown)]
