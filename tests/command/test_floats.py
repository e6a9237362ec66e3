"""Maps of floats, as renderers and networks' scripts save them."""

import struct
from pathlib import Path

import numpy as np
from PIL import Image
from support import HEIGHT, WIDTH, CommandTest, board, ffmpeg, psnr, read

RAMP = np.tile(np.linspace(0, 1, WIDTH), (HEIGHT, 1))


def write_exr(path, channels):
    """Uncompressed lines of floats, with any names."""
    names, window = sorted(channels), struct.pack("<4i", 0, 0, WIDTH - 1, HEIGHT - 1)
    listed = b"".join(name.encode() + struct.pack("<x4i", 2, 0, 1, 1) for name in names) + b"\0"
    one, size = struct.pack("<f", 1), 4 * WIDTH * len(names)
    fields = {"channels\0chlist": listed, "compression\0compression": b"\0",
              "dataWindow\0box2i": window, "displayWindow\0box2i": window,
              "lineOrder\0lineOrder": b"\0", "pixelAspectRatio\0float": one,
              "screenWindowCenter\0v2f": bytes(8), "screenWindowWidth\0float": one}
    file = struct.pack("<2i", 20000630, 2) + b"".join(
        name.encode() + struct.pack("<xi", len(value)) + value for name, value in fields.items())
    start = len(file) + 1 + 8 * HEIGHT
    file += struct.pack(f"<x{HEIGHT}Q", *range(start, start + HEIGHT * (8 + size), 8 + size))
    for y in range(HEIGHT):
        file += struct.pack("<2i", y, size)
        file += b"".join(channels[name][y].astype("<f4").tobytes() for name in names)
    Path(path).write_bytes(file)


class Floats(CommandTest):
    def assert_map_is_the_ramp(self, what):
        self.blur("photo.png out.png depth=z.exr view=depth depth-refine=false")
        self.assertGreater(psnr(read("out.png")[..., 1], RAMP), 45, what)

    def test_the_depth_pass_of_an_exr_is_found(self):
        colours = dict.fromkeys("RGB", 1 - RAMP)
        layer = {f"View.Combined.{name}": values for name, values in colours.items()}
        for channels in ({"V": RAMP}, colours | {"Z": RAMP}, layer | {"View.Depth.Z": RAMP}):
            write_exr("z.exr", channels)
            self.assert_map_is_the_ramp(list(channels))
        write_exr("y.exr", {"Y": RAMP})
        ffmpeg("-i y.exr -compression zip16 -format half z.exr")
        self.assert_map_is_the_ramp("compressed")
        write_exr("z.exr", layer)
        self.refuses("photo.png new.png depth=z.exr", "Depth.Z")
        Path("z.exr").write_bytes(Path("y.exr").read_bytes()[:-999])
        self.refuses("photo.png new.png depth=z.exr", "truncated")

    def test_an_exr_of_colours_gives_its_grey(self):
        write_exr("z.exr", {"R": 0 * RAMP, "G": RAMP / 0.7152, "B": 0 * RAMP})
        if "without OpenEXR" in self.attempt("photo.png out.png depth=z.exr").stderr:
            self.skipTest("libvips cannot read EXR")
        self.assert_map_is_the_ramp("green")

    def test_something_near_does_not_move_the_focus(self):
        for n in range(8):
            disparity = np.full((HEIGHT, WIDTH), 2, np.float32)
            disparity[20:76, 50:110] = 10
            disparity[60:, :30] = 20 if n >= 4 else 2
            np.save(f"d{n}.npy", disparity)
            Image.fromarray(board()).save(f"in{n}.png")
        self.blur("in%d.png out%d.png depth=d%d.npy autofocus=true radius=12")
        for n in range(8):
            made = read(f"out{n}.png")
            self.assertTrue(np.array_equal(made[36:60, 70:90], board()[36:60, 70:90] / 255), n)
            self.assertLess(made[:10].std(), 0.2)
