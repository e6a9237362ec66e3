"""Portrait photos, made here as the phones' makers describe them."""

import base64
import io
import struct
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter
from support import HEIGHT, WIDTH, CommandTest, board, psnr, read, to_bytes

DIGEST = "0123456789ABCDEF" * 2
GOOGLE = "http://ns.google.com/photos/"
SPACES = {"rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
          "note": "http://ns.adobe.com/xmp/note/", "apdi": "http://ns.apple.com/pixeldatainfo/1.0/",
          "GDepth": GOOGLE + "1.0/depthmap/", "GImage": GOOGLE + "1.0/image/",
          "GFocus": GOOGLE + "1.0/focus/", "Item": GOOGLE + "dd/1.0/item/",
          "Ultra": GOOGLE + "1.0/container/item/", "DepthMap": GOOGLE + "dd/1.0/depthmap/"}
DISPARITY = np.tile(np.linspace(0, 1, WIDTH), (HEIGHT, 1))


def encode(pixels, kind="JPEG", **options):
    file = io.BytesIO()
    Image.fromarray(np.asarray(pixels).round().astype(np.uint8)).save(
        file, kind, quality=98, **options)
    return file.getvalue()


def xmp(attributes, children=""):
    spaces = " ".join(f'xmlns:{name}="{space}"' for name, space in SPACES.items())
    return (f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF {spaces}><rdf:Description {attributes}>'
            f"{children}</rdf:Description></rdf:RDF></x:xmpmeta>").encode()


def with_xmp(jpeg, main, extended=b""):
    payloads = [b"http://ns.adobe.com/xap/1.0/\0" + main]
    payloads += [b"http://ns.adobe.com/xmp/extension/\0" + DIGEST.encode()
                 + struct.pack(">II", len(extended), at) + extended[at:at + 900]
                 for at in reversed(range(0, len(extended), 900))]
    return jpeg[:2] + b"".join(b"\xff\xe1" + struct.pack(">H", len(p) + 2) + p
                               for p in payloads) + jpeg[2:]


def gdepth(shown, original, disparity):
    depth, sharp = (base64.b64encode(part).decode()
                    for part in (encode(255 - 255 * disparity, "PNG"), original))
    return with_xmp(shown, xmp(f'note:HasExtendedXMP="{DIGEST}" GDepth:Format="RangeInverse"'
                               ' GFocus:FocalPointX="0.1" GFocus:FocalPointY="0.5"'),
                    xmp(f'GDepth:Data="{depth}" GImage:Data="{sharp}"'))


def dynamic_depth(shown, disparity):
    """Even steps of distance from 1 to 2 metres."""
    depth = encode(255 * (1 / (0.5 + disparity / 2) - 1), "PNG")
    items = "".join(f'<rdf:li Item:Mime="image/jpeg" Item:Length="{size}" Item:DataURI="{name}"/>'
                    for size, name in ((0, "primary"), (5, "other"), (len(depth), "a/depthmap")))
    coding = 'DepthMap:Format="RangeLinear" DepthMap:Near="1" DepthMap:Far="2"'
    packet = xmp(coding + ' DepthMap:DepthURI="a/depthmap"', items)
    return with_xmp(shown, packet) + b"other" + depth


def ultra_hdr(shown, disparity):
    parts = {"Primary": b"", "GainMap": encode(255 * disparity),
             "Depth": encode(255 - 255 * disparity)}
    items = "".join(f'<rdf:li Ultra:Mime="image/jpeg" Ultra:Length="{len(part)}"'
                    f' Ultra:Semantic="{name}"/>' for name, part in parts.items())
    return with_xmp(shown, xmp("", items)) + b"".join(parts.values())


def apple(shown, disparity):
    parts = ((255 - 255 * disparity, "urn:com:apple:photo:2020:aux:hdrgainmap"),
             (255 * disparity, "disparity"))
    return shown + b"".join(with_xmp(encode(pixels), xmp(
        "", f"<apdi:AuxiliaryImageType>{kind}</apdi:AuxiliaryImageType>"))
        for pixels, kind in parts)


class Phones(CommandTest):
    def test_each_kind_gives_its_map_upright(self):
        for orientation, turns in ((1, 0), (6, -1)):
            exif = Image.Exif()
            exif[0x112] = orientation
            shown = encode(board(), exif=exif)
            for kind, file in enumerate((gdepth(shown, encode(board()), DISPARITY),
                                         dynamic_depth(shown, DISPARITY), apple(shown, DISPARITY),
                                         ultra_hdr(shown, DISPARITY))):
                Path("in.jpg").write_bytes(file)
                for depth in ("embedded", "in.jpg"):
                    self.blur(f"in.jpg out.png depth={depth} view=depth depth-refine=false",
                              "Left out")
                    self.assertGreater(psnr(read("out.png"), np.rot90(DISPARITY, turns)), 42, kind)

    def test_the_sharp_original_is_focused_at_the_files_point(self):
        soft = Image.fromarray(board()).filter(ImageFilter.GaussianBlur(5))
        Path("in.jpg").write_bytes(gdepth(encode(soft), encode(board()), DISPARITY))
        self.blur("in.jpg out.jpg depth=auto radius=60", "inside the photo", "depth map")
        self.assertGreater(read("out.jpg")[:, 8:24].std(), 0.45)
        self.assertLess(read("out.jpg")[:, -30:].std(), 0.1)
        self.assertNotIn(b"GDepth:", Path("out.jpg").read_bytes())

    def test_a_heif_gives_its_depth(self):
        """HEIC and AVIF hold depth alike. It is stored as alpha is, under another name."""
        Image.fromarray(np.dstack([board()] * 3 + [to_bytes(DISPARITY)])).save("in.png")
        self.blur("in.png in.avif radius=0 --quality=100")
        Path("in.avif").write_bytes(
            Path("in.avif").read_bytes().replace(b"auxiliary:alpha", b"auxiliary:depth"))
        self.blur("in.avif out.png depth=embedded view=depth depth-refine=false", "depth map")
        self.assertGreater(psnr(read("out.png")[..., 1], DISPARITY), 35)

    def test_a_missing_or_cut_map_is_named(self):
        self.refuses("photo.png out.png depth=embedded", "no depth inside")
        Path("in.jpg").write_bytes(dynamic_depth(encode(board()), DISPARITY)[:-9])
        self.refuses("in.jpg out.png depth=embedded", "no depth inside")
        Path("in.jpg").write_bytes(apple(encode(board()), DISPARITY)[:-300])
        self.refuses("in.jpg out.png depth=embedded", "a part of in.jpg")
