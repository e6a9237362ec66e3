#!/usr/bin/env bash
# usage: test-demo.sh BUILD_DIR
# Runs the demo as a user would, and looks at what it wrote.
set -euo pipefail

for element in x264enc avdec_h264 avenc_aac pngenc compositor; do
  gst-inspect-1.0 --exists "$element" || { echo "Skipped: no $element" && exit 77; }
done
type -P ffmpeg >/dev/null || { echo "Skipped: no ffmpeg" && exit 77; }

demo=("$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/docs/demo/demo.sh" "$1")
BOKEH_DEMO_DIR=$(mktemp -d)
export BOKEH_DEMO_DIR
trap 'rm -rf "$BOKEH_DEMO_DIR"' EXIT
cd "$BOKEH_DEMO_DIR"

fail() { echo "$*" >&2 && exit 1; }

# Not gst-launch, which can miss the end of a file with two tracks: if decodebin is the last to
# preroll, its late "paused" message makes GStreamer 1.22's pipeline hold back the EOS for ever.
decode() { ffmpeg -v error -nostdin -i "file:$1" "${@:2}" -; }
# Without -vsync 0, FFmpeg would fill the place of a lost frame.
grey() { decode "$1" -vsync 0 -pix_fmt gray -f rawvideo; }

# The largest step between neighbours in the first rows.
sharpest_edge() {
  grey "$1" >grey.raw
  od -An -v -tu1 -w1 -N 150000 grey.raw |
    awk -v width="$2" '(NR - 1) % width { d = $1 - last; if (d > top) top = d } { last = $1 } END { print top + 0 }'
}

"${demo[@]}"
(($(sharpest_edge before.mkv 960) > 2 * $(sharpest_edge after.mkv 960))) || fail "The scene is not blurred"
(($(grey before-after.png | wc -c) == 1280 * 360)) || fail "No side-by-side picture"

clip='my "clip" é.mkv'
gst-launch-1.0 -q videotestsrc num-buffers=20 pattern=checkers-8 ! video/x-raw,width=160,height=120 ! \
  jpegenc ! matroskamux name=mux streamable=true ! fdsink \
  audiotestsrc num-buffers=20 ! vorbisenc ! mux. >"$clip"
"${demo[@]}" "$clip" "soft clip.mp4" radius=12
(($(grey "soft clip.mp4" | wc -c) == 20 * 160 * 120)) || fail "Frames were lost"
(($(sharpest_edge "soft clip.mp4" 160) < 20)) || fail "The clip is not blurred"
(($(decode "soft clip.mp4" -f s8 | tr -d '\0' | wc -c) > 15000)) ||
  fail "The sound was lost"

"${demo[@]}" "$clip" sharp.png radius=0
"${demo[@]}" sharp.png soft.jpg
(($(sharpest_edge sharp.png 160) > 50 && $(sharpest_edge soft.jpg 160) < 20)) || fail "The picture is not blurred"

gst-launch-1.0 -q videotestsrc num-buffers=1 pattern=white ! video/x-raw,format=RGB ! pngenc ! fdsink >"my mask.png"
"${demo[@]}" sharp.png masked.png "depth=my mask.png" depth-mode=mask
(($(sharpest_edge masked.png 160) > 50)) || fail "The mask is not used"

refuses() {
  if "${demo[@]}" "${@:2}" 2>error.txt || ! grep -q "$1" error.txt; then
    fail "No error about $1"
  fi
}
refuses radius=999 sharp.png out.png radius=999
refuses "does not exist" absent.png out.png
refuses "both input and output" sharp.png ./sharp.png
refuses "must end in" sharp.png out.xyz
refuses "No camera found at absent" camera device=absent
