"""What a file holds beside its pixels is kept, unless it would be false."""

import io
import re
import struct
import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms, PngImagePlugin
from support import TONE, CommandTest, ffmpeg, frames, load, photo, probe, psnr, read, to_bytes

MODEL, COPYRIGHT, ORIENTATION, DETAILS, PLACE = 0x110, 0x8298, 0x112, 0x8769, 0x8825
TAKEN, MAKER_NOTE, LATITUDE = 0x9003, 0x927C, 2
XMP = (b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF'
       b' xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description'
       b' xmlns:t="http://ns.adobe.com/tiff/1.0/" xmlns:a="http://ns.adobe.com/xap/1.0/"'
       b' t:Orientation="6" a:Label="Holiday"/></rdf:RDF></x:xmpmeta>')
IPTC = b"\x1c\x02\x78\x00\x09A caption"


def segment(marker, data):
    return struct.pack(">BBH", 0xFF, marker, len(data) + 2) + data


def write_photo(more_details=()):
    """Gives its thumbnail."""
    exif = Image.Exif()
    exif.update({MODEL: "Box", COPYRIGHT: "Nobody", ORIENTATION: 6,
                 0x11A: 300, 0x11B: 300, 0x128: 2,
                 DETAILS: {TAKEN: "2019:05:04 10:20:30", **dict(more_details)},
                 PLACE: {LATITUDE: (48.0, 51.0, 30.0)}})
    small = io.BytesIO()
    load("photo.png").resize((20, 12)).save(small, "JPEG")
    tiff = bytearray(exif.tobytes()[6:])
    struct.pack_into(">I", tiff, 10 + 12 * tiff[9], len(tiff))
    tiff += struct.pack(">H" + "HHII" * 2 + "I", 2, 0x201, 4, 1, len(tiff) + 30,
                        0x202, 4, 1, small.tell(), 0) + small.getvalue()
    load("photo.png").save("in.jpg", exif=b"Exif\0\0" + tiff, quality=95)
    whole = Path("in.jpg").read_bytes()
    resources = b"Photoshop 3.0\08BIM\4\4\0\0" + struct.pack(">I", len(IPTC)) + IPTC
    Path("in.jpg").write_bytes(whole[:2] + segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0" + XMP)
                               + segment(0xED, resources) + whole[2:])
    return small.getvalue()


class Pictures(CommandTest):
    def assert_tags(self, name):
        exif = load(name).getexif()
        self.assertEqual((exif[MODEL], exif[COPYRIGHT], exif.get(ORIENTATION, 1)),
                         ("Box", "Nobody", 1), name)
        self.assertEqual(exif.get_ifd(DETAILS)[TAKEN], "2019:05:04 10:20:30", name)
        self.assertEqual(exif.get_ifd(PLACE)[LATITUDE], (48, 51, 30), name)
        self.assertEqual(round(exif[0x11A] * (2.54 if exif[0x128] == 3 else 1)), 300, name)

    def test_tags_go_through_every_format(self):
        thumbnail = write_photo()
        for name in ("out.jpg", "out.tif", "out.png", "out.webp", "out.avif"):
            notes = self.attempt(f"in.jpg {name}").stderr
            self.blur(f"{name} back.jpg")
            self.assert_tags("back.jpg")
            made, back = Path(name).read_bytes(), Path("back.jpg").read_bytes()
            self.assertNotIn(thumbnail[-60:], made)
            self.assertNotIn(b"Orientation=", back)
            self.assertNotEqual(b"Holiday" in back, "XMP" in notes, name)
            self.assertNotEqual(IPTC in back, "IPTC" in notes, name)
            self.assertTrue(name != "out.jpg" or not notes, notes)
            self.assertEqual(load("back.jpg").size, load("photo.png").size[::-1])

    def test_a_jpeg_keeps_tags_that_no_library_knows(self):
        details = {MAKER_NOTE: b"Apple iOS\0\0\1MM\0\0 and the rest", 0xABCD: "Rare"}
        write_photo(details)
        for name in ("out.jpg", "out.png"):
            self.blur(f"in.jpg {name}")
            self.assert_tags(name)
            for tag, value in details.items():
                self.assertEqual(load(name).getexif().get_ifd(DETAILS)[tag], value)

    def test_texts_in_any_script_and_credits_after_strip(self):
        notice, texts = "\u00a9 \u5199\u771f", PngImagePlugin.PngInfo()
        texts.add_itxt("Copyright", notice)
        texts.add_itxt("Title", "\u0395\u03bb")
        texts.add(b"pHYs", struct.pack(">IIB", 1234, 1234, 1))
        load("photo.png").save("in.png", pnginfo=texts)
        self.blur("in.png out.png")
        self.assertEqual(load("out.png").info, load("in.png").info)
        self.blur("in.png out.png --strip")
        self.assertEqual(load("out.png").text, {"Copyright": notice})
        for given in ("in.png out.jpg", "out.jpg back.jpg"):
            self.blur(f"{given} --strip")
            self.assertIn(notice.encode(), Path(given.split()[1]).read_bytes())

    def test_exif_behind_a_pngs_pixels_and_a_comment(self):
        exif = Image.Exif()
        exif.update({MODEL: "Box", ORIENTATION: 6})
        png, block = Path("photo.png").read_bytes(), b"eXIf" + exif.tobytes()[6:]
        Path("in.png").write_bytes(png[:-12] + struct.pack(">I", len(block) - 4) + block
                                   + struct.pack(">I", zlib.crc32(block)) + png[-12:])
        self.blur("in.png out.png radius=0")
        self.assertEqual(dict(load("out.png").getexif()), {MODEL: "Box", ORIENTATION: 1})
        self.assertTrue(np.array_equal(read("out.png"), np.rot90(read("photo.png"), -1)))
        self.write_jpeg(segment(0xFE, b"At the lake"))
        self.blur("in.jpg out.jpg")
        self.assertIn(b"At the lake", Path("out.jpg").read_bytes())
        self.blur("in.jpg out.webp", "comment")
        self.blur("in.jpg out.jpg --strip")
        self.assertNotIn(b"lake", Path("out.jpg").read_bytes())

    def write_jpeg(self, segments=b"", trailer=b"", **options):
        load("photo.png").save("in.jpg", **options)
        whole = Path("in.jpg").read_bytes()
        Path("in.jpg").write_bytes(whole[:2] + segments + whole[2:] + trailer)

    def test_a_face_stays_on_its_pixels(self):
        packet = (b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/'
                  b'02/22-rdf-syntax-ns#"><rdf:Description xmlns:mwg-rs="http://www.metadataworking'
                  b'group.com/schemas/regions/" xmlns:stArea="http://ns.adobe.com/xmp/sType/Area#">'
                  b'<mwg-rs:Regions rdf:parseType="Resource"><mwg-rs:RegionList><rdf:Bag><rdf:li'
                  b' rdf:parseType="Resource"><mwg-rs:Area stArea:x="0.2" stArea:y="0.25"'
                  b' stArea:w="0.1" stArea:h="0.25"/></rdf:li></rdf:Bag></mwg-rs:RegionList>'
                  b'</mwg-rs:Regions></rdf:Description></rdf:RDF></x:xmpmeta>')
        face = np.zeros((96, 160, 3), np.uint8)
        face[12:36, 24:40] = 255
        Image.fromarray(face).save("photo.png")
        for orientation in range(1, 9):
            exif = Image.Exif()
            exif[ORIENTATION] = orientation
            self.write_jpeg(segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0" + packet), exif=exif)
            self.blur("in.jpg out.jpg radius=0")
            self.blur("in.jpg bare.jpg --strip")
            self.assertNotIn(b"Regions", Path("bare.jpg").read_bytes())
            said = dict(re.findall(rb'stArea:(.)="(.*?)"', Path("out.jpg").read_bytes()))
            white = read("out.jpg")[..., 0] > 0.5
            for axis, middle, size in ((0, b"x", b"w"), (1, b"y", b"h")):
                seen = white.any(axis)
                self.assertAlmostEqual(float(said[size]), seen.mean())
                self.assertAlmostEqual(float(said[middle]),
                                       (np.flatnonzero(seen).mean() + 0.5) / len(seen))

    def test_what_no_library_keeps_is_named(self):
        self.write_jpeg()
        view, path = Path("in.jpg").read_bytes(), b"Photoshop 3.0\08BIM\7\xd0\0\0\0\0\0\2ab"
        for segments, trailer, words in (
                (b"", view, "second view"), (b"", b"\0\0\0\x18ftypmp42" * 9, "motion photo"),
                (segment(0xEB, b"JP\0\1 credentials"), b"", "APP11"),
                (segment(0xED, path), b"", "clipping paths"),
                (segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0<broken"), b"", "XMP")):
            self.write_jpeg(segments, trailer)
            self.blur("in.jpg out.jpg", words)

    def test_strip(self):
        write_photo()
        self.blur("in.jpg out.jpg --strip")
        self.assertEqual(load("out.jpg").getexif()[COPYRIGHT], "Nobody")
        self.assertNotIn(PLACE, load("out.jpg").getexif())
        for secret in (b"Box", b"2019", b"Holiday"):
            self.assertNotIn(secret, Path("out.jpg").read_bytes())

    def test_the_profile_is_kept(self):
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        load("photo.png").save("in.png", icc_profile=profile)
        for made in ("out.jpg", "out.png", "out.tif", "out.webp", "out.avif"):
            self.blur(f"in.png {made} radius=2")
            self.blur(f"{made} back.jpg radius=0")
            self.assertEqual(load("back.jpg").info["icc_profile"], profile, made)
        self.blur("in.png out.mp4", "colour profile")

    def test_a_linear_png_looks_the_same(self):
        chunks = PngImagePlugin.PngInfo()
        chunks.add(b"gAMA", struct.pack(">I", 100000))
        chunks.add_text("Title", "Dusk")
        Image.fromarray(to_bytes(photo())).save("in.png", pnginfo=chunks, dpi=(300, 300))
        self.blur("in.png out.png")
        info = load("out.png").info
        self.assertEqual((info["gamma"], round(info["dpi"][0]), info["Title"]), (1, 300, "Dusk"))
        self.blur("in.png out.tif radius=0", "texts")
        shown = ImageCms.profileToProfile(
            load("out.tif"), io.BytesIO(load("out.tif").info["icc_profile"]),
            ImageCms.createProfile("sRGB"))
        light = read("in.png")
        coded = np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)
        self.assertGreater(psnr(np.asarray(shown) / 255, coded), 35)

    def test_cmyk(self):
        inks = np.zeros((16, 48, 4), np.uint8)
        inks[:, 16:32, 1:3] = inks[:, 32:] = 255
        Image.fromarray(inks, "CMYK").save("in.jpg", quality=100)
        self.blur("in.jpg out.png radius=0")
        paper, red, black = read("out.png")[8, 8::16]
        self.assertTrue(paper.min() > 0.95 and black.max() < 0.2 and red[0] > 0.8 > 0.3 > red[1])


class Clips(CommandTest):
    def test_tags_chapters_and_flags(self):
        Path("list.txt").write_text(";FFMETADATA1\n" + "".join(
            f"[CHAPTER]\nTIMEBASE=1/4\nSTART={n}\nEND={n + 1}\ntitle=Part {n}\n" for n in range(2)))
        self.make_clip("in.mov", "-map 0 -map 1 -map 2 -map_chapters 3 -vf setsar=4/3"
                       " -pix_fmt yuv420p -disposition:a:0 0 -disposition:a:1 default"
                       " -timecode 01:00:00:00 -metadata title=Dusk"
                       " -metadata location=+48.8583+002.2945/"
                       " -metadata creation_time=2019-05-04T10:20:30Z",
                       f"{TONE} {TONE} -i list.txt")
        for made in ("out.mp4", "out.mov", "out.mkv"):
            self.blur(f"in.mov {made}")
            found = probe(made, "-show_streams -show_format -show_chapters")
            for fact in ("Dusk", "+48.858", "2019-05-04T10:20:30", "01:00:00:00", "Part 1", "4:3"):
                self.assertIn(fact, str(found), made)
            self.assertEqual([s["disposition"]["default"] for s in found["streams"][1:3]], [0, 1])
        self.blur("in.mov out.mov --strip --start=0.3")
        found = str(probe("out.mov", "-show_streams -show_format -show_chapters"))
        for fact in ("+48.858", "2019", "Part 0"):
            self.assertNotIn(fact, found)
        for fact in ("Dusk", "01:00:00:09", "Part 1"):
            self.assertIn(fact, found)

    def test_credits_after_strip(self):
        self.make_clip("in.mov", "-pix_fmt yuv420p -movflags use_metadata_tags -metadata"
                       " com.apple.quicktime.author=Nobody -metadata com.apple.quicktime.model=Box")
        self.blur("in.mov out.mov --strip")
        found = str(probe("out.mov", "-show_format"))
        self.assertTrue("Nobody" in found and "Box" not in found, found)

    def test_boxes_that_ffmpeg_passes_over_are_named(self):
        self.make_clip("in.mp4", "-pix_fmt yuv420p -vf setsar=4/3 -metadata title=Dusk")
        whole = Path("in.mp4").read_bytes()
        for old, new, words in ((b"pasp", b"lhvC", "second view"), (b"meta", b"GPMF", "GPMF"),
                                (b"pasp", b"abcd", "abcd")):
            Path("odd.mp4").write_bytes(new.join(whole.rsplit(old, 1)))
            # From version 7.1 on, FFmpeg looks into lhvC, and refuses this empty one.
            done = self.attempt("odd.mp4 out.mp4")
            self.assertIn(words if done.returncode == 0 or new != b"lhvC" else "odd.mp4",
                          done.stderr)

    def test_each_eye_is_blurred_alone(self):
        ffmpeg("-f lavfi -i color=black:160x96:d=0.1,drawbox=w=80:h=96:c=white:t=fill"
               " -pix_fmt yuv420p -metadata:s:v stereo_mode=left_right in.mkv")
        self.blur("in.mkv out.mkv radius=12")
        self.assertLess(frames("out.mkv")[:, :, 82:].max(), 0.04)
        self.assertIn("side by side", str(probe("out.mkv")))
        self.blur("in.mkv out.avi", "Stereo 3D")

    def test_the_clip_is_blurred_and_not_its_stills(self):
        ffmpeg("-f lavfi -i testsrc2=160x96:d=2 -f lavfi -i testsrc2=320x192:r=1:d=2 -map 0 -map 1"
               " -c:v mpeg4 in.mp4")
        self.blur("in.mp4 out.mp4", "second video")
        self.assertEqual({s["width"]: s["codec_name"] for s in probe("out.mp4")["streams"]},
                         {160: "h264", 320: "mpeg4"})

    def test_frames_with_one_timestamp_are_kept(self):
        self.make_clip("in.mkv", "-c:v ffv1 -bsf:v 'setts=ts=trunc(TS/100)*100'")
        for made in ("out.mkv", "out.mp4"):
            self.blur(f"in.mkv {made}")
            self.assertEqual(len(probe(made, "-show_frames")["frames"]), 15, made)

    def test_field_order(self):
        for top in (0, 1):
            self.make_clip("in.mp4",
                           f"-pix_fmt yuv420p -flags +ildct+ilme -vf setfield={'bt'[top]}ff")
            for made in ("out.mp4", "out.mov --codec=prores"):
                self.blur(f"in.mp4 {made}")
                found = probe(made.split()[0], "-show_frames")["frames"]
                self.assertEqual({(f["interlaced_frame"], f["top_field_first"]) for f in found},
                                 {(1, top)}, made)

    def test_hdr_peaks(self):
        self.make_clip("in.mkv", "-pix_fmt yuv420p10le -c:v libx265 -color_trc smpte2084"
                       " -x265-params log-level=none:max-cll=987,321:master-display=G(13250,34500)"
                       "B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)", seconds=0.1)
        for made in ("out.mp4", "out.mkv"):
            self.blur(f"in.mkv {made}")
            found = str(probe(made, "-show_frames")["frames"][0])
            for fact in ("'max_content': 987", "'red_x': '34000/50000'", "10000000/10000"):
                self.assertIn(fact, found, made)
