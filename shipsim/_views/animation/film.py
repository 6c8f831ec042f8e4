"""GIF and MP4 files. The backdrop is drawn once, and each frame is painted over a copy of it.

Frames stream to FFmpeg, so memory does not grow with their number.
"""

import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np
import shapely
from imageio_ffmpeg import get_ffmpeg_exe
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox, IdentityTransform
from numpy.typing import ArrayLike, NDArray

from shipsim._base.progress import Advance
from shipsim._crowd.walking.state import TICKS_PER_S
from shipsim._disk.writing import replacing
from shipsim._modes.crowd.replay import Replay
from shipsim._modes.crowd.sickness import vomits
from shipsim._views import style
from shipsim._views.animation import legend
from shipsim._views.animation.framing import plan_size_in
from shipsim._views.plans.one_deck import path_of, points_per_metre
from shipsim._views.plans.whole_ship import deck_figure
from shipsim._views.text.wording import percent

FRAMES_PER_S = 20

_PIPE_BYTES = 2**20
# The first frame holds the legend, and so every colour. One palette lets later frames store only
# the pixels that change.
_GIF_FILTER = (
    "split[first][all];[first]trim=end_frame=1,palettegen[palette];"
    "[all][palette]paletteuse=dither=none:diff_mode=rectangle"
)
# Common players need an even width and height, and 4:2:0 colour.
_MP4_FILTER = "crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,scale=out_color_matrix=bt709,format=yuv420p"
_OPTIONS = {
    ".gif": f"-filter_complex {_GIF_FILTER} -f gif",
    ".mp4": f"-vf {_MP4_FILTER} -c:v libx264 -preset superfast -crf 20 -colorspace bt709 "
    "-movflags +faststart -f mp4",
}
_PERSON_M = 0.5
_LEAST_DOT_PT, _MOST_DOT_PT = 2.9, 9.0
_LEAST_RING_PT = 11.0
_DOT_SHARE_OF_WIDTH = 1 / 175
"""On a small ship, dots are drawn larger than life, up to this and to `_LARGEST_M`."""
_LARGEST_M = 0.85
_TRAIL_TICKS = np.arange(0, legend.TRAIL_S * TICKS_PER_S + 1, 3)
_SECONDS_SHOWN_UP_TO_S = 20 * 60
_READOUT_IN = 1.5
"""The width that each readout may fill."""
_MARGIN_IN = 0.25
_HEADER_IN = 0.68
_FOOTER_IN = 0.25
_NOTE_IN = 0.2
_LEGEND_PT = 7.0
_TITLE_LETTERS_PER_IN = 7
_LETTER_EM = 0.55
_marker = partial(Line2D, [], [], linestyle="")


def write_film(
    replay: Replay, decks: Sequence[int], note: str, frames: int, path: Path, advance: Advance
) -> None:
    """Write evenly spaced frames, from the stretch's first moment to its last."""
    painter = Painter(replay, decks, note)
    ticks = np.linspace(*replay.stretch.ticks, frames).round().astype(int).tolist()
    height, width, _ = painter.paint(ticks[0]).shape
    source = f"-f rawvideo -pix_fmt rgba -s {width}x{height} -r {FRAMES_PER_S} -i pipe:0"
    options = f"-y -loglevel error {source} {_OPTIONS[path.suffix.lower()]}".split()
    with replacing(path) as scratch, TemporaryFile() as log:
        line = [_ffmpeg(), *options, f"file:{scratch}"]
        ffmpeg = subprocess.Popen(line, stdin=subprocess.PIPE, stderr=log, pipesize=_PIPE_BYTES)
        # If FFmpeg stops early, its own message says more than the broken pipe does.
        with suppress(BrokenPipeError), ffmpeg:
            assert ffmpeg.stdin is not None
            for tick in ticks:
                ffmpeg.stdin.write(painter.paint(tick).data)
                advance(1 / frames)
        if ffmpeg.wait():
            log.seek(0)
            reason = log.read().decode(errors="replace").strip()
            raise OSError(f"FFmpeg could not write {path}: {reason}")


def _ffmpeg() -> str:
    try:
        return get_ffmpeg_exe()
    except RuntimeError:
        raise OSError(
            "No FFmpeg was found. Install it, or write an .html file, which needs none."
        ) from None


class Painter:
    """Paints any moment of a replay."""

    def __init__(self, replay: Replay, decks: Sequence[int], note: str = "") -> None:
        self._replay, self._bands = replay, legend.bands_of(replay)
        figure, axes = backdrop(replay, decks, note)
        width, height = figure.get_size_inches()
        inches = figure.dpi_scale_trans
        self._rule_in = _MARGIN_IN, width - _MARGIN_IN
        ys = [height - _HEADER_IN + 0.03] * 2
        rule: dict[str, Any] = {"linewidth": 2, "transform": inches, "solid_capstyle": "butt"}
        figure.add_artist(Line2D(self._rule_in, ys, color=style.FAINT, **rule))
        self._canvas = FigureCanvasAgg(figure)
        self._canvas.draw()
        self._backdrop = Shading(replay, self._canvas, axes)

        right, grey = width - _MARGIN_IN, {"color": style.GREY}
        self._clock = Readout(figure, right, height - 0.32, fontsize=16, fontweight="bold")
        self._infection = Readout(figure, right, height - 0.53, **grey)
        self._walking = Readout(figure, right - _READOUT_IN, height - 0.53, **grey)
        self._elapsed = Line2D(self._rule_in, ys, color=style.GREY, **rule)

        self._pixels = np.full((len(replay.layout.xyz), 2), np.nan)
        floor = replay.layout.grid.floor
        deck_of = replay.layout.grid.deck(floor)
        for deck, ax in axes.items():
            cells = floor[deck_of == deck]
            self._pixels[cells] = ax.transData.transform(replay.layout.xyz[cells, :2])

        scale = points_per_metre(axes[decks[0]])
        enlarged = min(_LARGEST_M * scale, 72 * width * _DOT_SHARE_OF_WIDTH)
        size_pt = min(max(_PERSON_M * scale, enlarged, _LEAST_DOT_PT), _MOST_DOT_PT)
        self._trails = Line2D([], [], color=style.GREY, linewidth=size_pt / 4, snap=False)
        self._queueing, self._rings = halo(1.9 * size_pt), ring(max(2.6 * size_pt, _LEAST_RING_PT))
        self._dots = [
            dots(band.colour, masked, size_pt * band.size)
            for band in self._bands
            for masked in (False, True)
        ]

    def pixels_of(self, cells: NDArray[np.integer]) -> NDArray[np.float64]:
        """From the bottom left corner of the frame. A deck that is not shown gives NaN."""
        return self._pixels[cells]

    def paint(self, tick: int) -> NDArray[np.uint8]:
        """Rows of RGBA pixels, which the next call overwrites."""
        replay, people = self._replay, self._replay.aboard
        places, risks = replay.places_at(tick, people), replay.risks_at(tick)
        points = self.pixels_of(places["cell"])
        walkers = people[places["walking"] & ~places["queueing"]]
        groups = 2 * legend.band_numbers(self._bands, risks[people]) + replay.masked[people]
        self._backdrop.restore(tick)
        self._draw(self._trails, *self._trail_points(tick, walkers).T)
        self._draw(self._queueing, *points[places["queueing"]].T)
        for group in np.unique(groups):
            self._draw(self._dots[group], *points[groups == group].T)
        self._draw(self._rings, *self.pixels_of(legend.marked(replay, tick, tick)["cell"]).T)
        self._draw_heading(tick, len(walkers), risks)
        return np.asarray(self._canvas.buffer_rgba())

    def _draw(self, line: Line2D, xs: ArrayLike, ys: ArrayLike) -> None:
        line.set_data(xs, ys)
        line.draw(self._canvas.renderer)

    def _trail_points(self, tick: int, walkers: NDArray[np.intp]) -> NDArray[np.float64]:
        """One line for all the walkers, broken by NaN between them and at a change of deck."""
        cells = self._replay.places_at(tick - _TRAIL_TICKS, walkers[:, None])["cell"]
        points, decks = self.pixels_of(cells), self._replay.layout.grid.deck(cells)
        points[decks != decks[:, :1]] = np.nan
        return np.pad(points, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)

    def _draw_heading(self, tick: int, walking: int, risks: NDArray[np.float64]) -> None:
        stretch, seconds = self._replay.stretch, tick // TICKS_PER_S
        clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
        if stretch.to_s - stretch.from_s <= _SECONDS_SHOWN_UP_TO_S:
            clock += f":{seconds % 60:02}"
        self._clock.show(clock)
        if legend.is_outbreak(self._replay):
            state = f"{risks[self._replay.aboard].sum():,.0f} infected"
        else:
            state = f"Infection ratio {percent(risks.mean())}"
        self._infection.show(state)
        self._walking.show(f"{walking:,} walking")
        now_in = float(np.interp(tick, stretch.ticks, self._rule_in))
        self._draw(self._elapsed, [_MARGIN_IN, now_in], self._elapsed.get_ydata())


class Readout:
    """Setting type costs more than drawing the crowd, so a text seen before reuses its pixels."""

    def __init__(self, figure: Figure, right_in: float, base_in: float, **look: Any) -> None:
        canvas: Any = figure.canvas
        text = style.add_text(figure, right_in, base_in, "", ha="right", **look)
        size_in = float(text.get_fontsize()) / 72
        box = Bbox([[right_in - _READOUT_IN, base_in - 0.04], [right_in + 0.02, base_in + size_in]])

        @lru_cache(maxsize=256)
        def pixels_of(words: str) -> Any:
            text.set_text(words)
            text.draw(canvas.renderer)
            return canvas.copy_from_bbox(box.transformed(figure.dpi_scale_trans))

        self._canvas, self._pixels_of = canvas, pixels_of

    def show(self, words: str) -> None:
        """Put the words on a freshly restored backdrop."""
        self._canvas.restore_region(self._pixels_of(words))


class Shading:
    """Make it once the bare decks are drawn. Rooms are painted anew only when a shade changes."""

    def __init__(self, replay: Replay, canvas: Any, axes: Mapping[int, Axes]) -> None:
        rooms, (self._ticks, shades) = replay.layout.ship.rooms, legend.shades_of(replay)
        shown = [n for n in np.flatnonzero(shades.any(axis=0)) if rooms[n].deck in axes]
        self._paths = [
            axes[room.deck].transData.transform_path(path_of(shapely.orient_polygons(room.polygon)))
            for room in map(rooms.__getitem__, shown)
        ]
        self._canvas, self._shades = canvas, shades[:, shown]
        self._bare = self._shaded = canvas.copy_from_bbox(canvas.figure.bbox)
        self._painted = np.zeros(len(shown), np.int8)

    def restore(self, tick: int) -> None:
        """Clear the canvas to the backdrop of a moment."""
        canvas, shades = self._canvas, self._shades[np.searchsorted(self._ticks, tick, "right") - 1]
        if (shades == self._painted).all():
            canvas.restore_region(self._shaded)
            return
        canvas.restore_region(self._bare)
        colours = to_rgba_array(["none", *legend.SHADES.values()], legend.SHADE_ALPHA)[shades]
        rooms = PathCollection(self._paths, facecolors=colours, linewidths=0)
        rooms.set(figure=canvas.figure, transform=IdentityTransform())
        rooms.draw(canvas.renderer)
        self._shaded, self._painted = canvas.copy_from_bbox(canvas.figure.bbox), shades


def backdrop(replay: Replay, decks: Sequence[int], note: str) -> tuple[Figure, dict[int, Axes]]:
    """The figure, and the axes of each deck."""
    ship = replay.layout.ship
    rows = [r for r in (_soil_entries(replay), _legend_entries(replay)) if r]
    figure, axes = deck_figure(
        ship,
        decks,
        muted=True,
        size_in=plan_size_in(ship, len(decks)),
        header_in=_HEADER_IN,
        footer_in=_FOOTER_IN + _NOTE_IN * (bool(note) + len(rows) - 1),
    )
    width, height = figure.get_size_inches()
    letters = int((width - 2) * _TITLE_LETTERS_PER_IN)
    name = " ".join(legend.title(replay).split())
    name = name if len(name) <= letters else name[: letters - 1] + "…"
    style.add_text(figure, _MARGIN_IN, height - 0.32, name, fontsize=13, fontweight="bold")
    small_pt = min(style.TEXT_PT, 1.05 * width)
    words = legend.subtitle(replay)
    fitting_pt = min(small_pt, 72 * (width - 2.9) / (_LETTER_EM * len(words)))
    style.add_text(figure, _MARGIN_IN, height - 0.53, words, color=style.GREY, fontsize=fitting_pt)
    if note:
        style.add_text(figure, _MARGIN_IN, 0.12, note, color=style.GREY, fontsize=style.SMALL_PT)
    for row, entries in enumerate(rows, bool(note)):
        style.add_legend(
            figure,
            entries,
            loc="lower left",
            bbox_to_anchor=(_MARGIN_IN / width, (0.12 + _NOTE_IN * row) / height),
            ncols=len(entries),
            fontsize=small_pt,
            borderaxespad=0,
            borderpad=0,
            columnspacing=1.1,
            handlelength=1,
            handletextpad=0.4,
        )
    return figure, axes


def dots(colour: str, masked: bool, size_pt: float) -> Line2D:
    """The marker for some people: a triangle if they are masked, and otherwise a disc."""
    return _marker(
        marker="^" if masked else "o",
        markersize=size_pt * (1.2 if masked else 1),
        markerfacecolor=colour,
        markeredgecolor=style.INK,
        markeredgewidth=min(0.09 * size_pt, 0.5),
    )


def halo(size_pt: float) -> Line2D:
    """The marker behind those who queue for a lift or a buffet."""
    return _marker(marker="s", markersize=size_pt, color=legend.QUEUE_COLOUR, mew=0)


def ring(size_pt: float) -> Line2D:
    """The marker around the spot where someone vomited."""
    return _marker(marker="o", ms=size_pt, mfc="none", mec=legend.BOUT_COLOUR, mew=size_pt / 6)


def _soil_entries(replay: Replay) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    if vomits(replay.scenario):
        entries[legend.BOUT_LABEL] = ring(_LEGEND_PT)
    if replay.soil:
        entries[legend.SOIL_LABEL] = _marker()
        for text, colour in legend.SHADE_LABELS.items():
            entries[text] = Patch(facecolor=colour, alpha=legend.SHADE_ALPHA)
    return entries


def _legend_entries(replay: Replay) -> dict[str, Any]:
    entries = {band.label: dots(band.colour, False, _LEGEND_PT) for band in legend.bands_of(replay)}
    if not legend.is_outbreak(replay):
        entries = {"Risk 0": entries.pop("0"), **entries}
    entries["No mask"] = dots(style.PAPER, False, _LEGEND_PT)
    entries["Masked"] = dots(style.PAPER, True, _LEGEND_PT)
    entries["Walking"] = Line2D([], [], color=style.GREY, linewidth=1.2)
    return entries | ({"Queueing": halo(_LEGEND_PT)} if replay.layout.stops.all else {})
