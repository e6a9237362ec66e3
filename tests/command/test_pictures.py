"""Pictures come out as they went in."""

import shutil

import numpy as np
from PIL import Image, ImageCms, ImageOps
from support import HEIGHT, WIDTH, CommandTest, ffmpeg, frames, load, photo, probe, psnr, to_bytes


def read(path):
    return np.asarray(load(path)) / 255


class Pictures(CommandTest):
    def test_every_orientation_comes_out_upright(self):
        for turn in range(1, 9):
            exif = Image.Exif()
            exif[0x112] = turn
            load("photo.png").save("in.jpg", exif=exif, quality=95)
            self.blur("in.jpg out.png radius=0")
            wanted = np.asarray(ImageOps.exif_transpose(load("in.jpg"))) / 255
            self.assertGreater(psnr(read("out.png"), wanted), 45)

    def test_kinds_and_odd_sizes(self):
        odd = Image.fromarray(to_bytes(photo(61, 37)))
        clear = odd.convert("RGBA")
        clear.putalpha(odd.getchannel(0))
        kinds = {"a.png": odd.convert("L"), "b.png": odd.convert("P"), "c.png": clear,
                 "a.tif": odd, "a.bmp": odd, "a.gif": odd, "a.webp": odd}
        for name, picture in kinds.items():
            picture.save(name)
            self.blur(f"{name} out.png radius=0")
            got, wanted = (np.asarray(load(n).convert("RGBA")) for n in ("out.png", name))
            self.assertGreater(psnr(got / 255, wanted / 255), 45, name)
        ffmpeg("-i photo.png -crf 4 -pix_fmt yuv444p a.avif")
        self.blur("a.avif out.png radius=0")
        self.assertGreater(psnr(read("out.png")[..., :3], photo()), 38)

    def test_sixteen_bits_are_kept(self):
        deep = (np.dstack([photo(), photo()[::-1, :, :1]]) * 65535).astype("<u2").tobytes()
        for layout in ("gray16be", "rgb48be", "rgba64be"):
            ffmpeg(f"-f rawvideo -pix_fmt rgba64le -s {WIDTH}x{HEIGHT} -i -"
                   f" -pix_fmt {layout} in.png", deep)
            self.blur("in.png out.png radius=0")
            self.assertEqual(probe("out.png")["streams"][0]["pix_fmt"], layout)
            self.assertTrue(ffmpeg("-i in.png -f rawvideo -") == ffmpeg("-i out.png -f rawvideo -"))
        self.blur("in.png out.jpg", "JPEG cannot hold")

    def test_a_deep_tiff_is_kept_or_named(self):
        ffmpeg("-i photo.png -pix_fmt gray16le in.tif")
        self.blur("in.tif out.png radius=0")
        self.assertTrue((frames("in.tif") == frames("out.png")).all())
        ffmpeg("-i photo.png -pix_fmt rgb48le in.tif")
        done = self.attempt("in.tif out.png radius=0")
        is_deep = probe("out.png")["streams"][0]["pix_fmt"] == "rgb48be"
        self.assertNotEqual(is_deep, "Only 8" in done.stderr)
        self.assertGreater(psnr(frames("out.png")[0], photo()), 45)

    def test_the_profile_is_kept(self):
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        for given in ("in.jpg", "in.png"):
            load("photo.png").save(given, icc_profile=profile)
            for made in ("out.jpg", "out.png"):
                self.blur(f"{given} {made} radius=2")
                self.assertEqual(load(made).info["icc_profile"], profile)
                self.assertGreater(psnr(read(made), photo()), 35)
        self.blur("in.png out.mp4", "colour profile")

    def test_any_name_works(self):
        for name in ("a b", "it's \"x\"", "a ! b", "a=b", "100%", "%d", "-dash", "é漢"):
            shutil.copy("photo.png", f"{name}.PNG")
            self.blur([f"{name}.PNG", f"{name} out.Png", f"depth={name}.PNG", "radius=0"])
            self.assertGreater(psnr(read(f"{name} out.Png"), photo()), 50)

    def test_later_settings_override_a_preset(self):
        self.blur("photo.png a.png radius=0 @preset=night-lights")
        self.blur("photo.png b.png @preset=night-lights radius=0")
        self.assertLess(psnr(read("a.png"), photo()), 40)
        self.assertGreater(psnr(read("b.png"), photo()), 50)

    def test_space_around_a_value_is_ignored(self):
        self.blur("photo.png a.png @preset=anamorphic kernel=box radius=30")
        self.blur("photo.png b.png '@preset=anamorphic\r' 'kernel= box' 'radius=30 \r'")
        self.assertTrue(np.array_equal(read("a.png"), read("b.png")))

    def test_a_picture_gives_a_focus_pull(self):
        board = np.indices((HEIGHT, WIDTH)).sum(0) // 4 % 2 * 255
        Image.fromarray(board.astype(np.uint8)).save("board.png")
        Image.new("L", (WIDTH, HEIGHT), 255).save("near.png")
        self.blur("board.png out.mp4 depth=near.png focus=1..0")
        contrast = frames("out.mp4").std((1, 2, 3))
        self.assertEqual(len(contrast), 90)
        self.assertGreater(contrast[0], 10 * contrast[-1])
