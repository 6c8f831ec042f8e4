"""GIF and MP4 files. Frames stream to FFmpeg, so memory does not grow with their number."""

import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
from imageio_ffmpeg import get_ffmpeg_exe

from shipsim._base.progress import Advance
from shipsim._disk.writing import replacing
from shipsim._modes.crowd.replay import Replay
from shipsim._views.animation.frames import Painter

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
        # If FFmpeg stops early, its own message says more than the broken pipe does.
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(
                line, stdin=subprocess.PIPE, stderr=log, pipesize=_PIPE_BYTES
            ) as ffmpeg,
        ):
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
