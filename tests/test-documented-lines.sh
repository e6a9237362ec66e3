#!/usr/bin/env bash
# usage: test-documented-lines.sh BUILD_DIR
# Runs the launch lines of docs/depth.md on a checkerboard, with test sources in place of devices.
# Every map is near at the top and far at the bottom, so the top must come out the sharper.
set -euo pipefail

for element in jpegenc x264enc avdec_h264 pngenc; do
  gst-inspect-1.0 --exists "$element" || { echo "Skipped: no $element" && exit 77; }
done

docs=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/docs
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

board="videotestsrc num-buffers=3 pattern=checkers-8 ! video/x-raw,format=RGB,width=640,height=480"
launch() { xargs gst-launch-1.0 -q <<<"$1"; }
bytes() { head -c "$1" /dev/zero | tr '\0' "$2"; }

{ bytes $((640 * 300)) '\377' && bytes $((640 * 180)) '\0'; } >near.raw
{ bytes $((2 * 640 * 300)) '\4' && bytes $((2 * 640 * 180)) '\100'; } >millimetres.raw
map="filesrc location=near.raw ! rawvideoparse format=gray8 width=640 height=480"
h264="videoconvert ! video/x-raw,format=I420 ! x264enc ! mp4mux"
launch "$board ! pngenc snapshot=true ! filesink location=photo.png $map ! pngenc ! filesink location=depth.png"
launch "$board ! $h264 ! filesink location=clip.mp4 $map ! $h264 ! filesink location=depth.mp4"

contrast_of_row() {
  od -An -v -tu1 -w1 -j $((640 * $1)) -N 640 out.raw | sort -n | sed -n '1p;$p' | paste -s | awk '{ print $2 - $1 }'
}

count=0
while IFS= read -r line; do
  line=${line#gst-launch-1.0}
  line=${line/v4l2src/$board}
  line=${line/autovideosink/pngenc snapshot=true ! filesink location=out.png}
  rm -f out.png
  if [[ $line == *appsrc* ]]; then
    xargs "$1/tests/launch-with-masks" <<<"$line"
  else
    read -ra words <<<"$line"
    gst-launch-1.0 -q "${words[@]}" <millimetres.raw
  fi
  launch "filesrc location=out.png ! pngdec ! videoconvert ! video/x-raw,format=GRAY8 ! filesink location=out.raw"
  (($(contrast_of_row 100) > 2 * $(contrast_of_row 420))) || { echo "Map not followed: $line" >&2 && exit 1; }
  count=$((count + 1))
done < <(sed -e ':join' -e '/\\$/ { N; s/\\\n//; b join' -e '}' "$docs/depth.md" | grep '^gst-launch-1.0')
((count == 4))

# The example pulls focus from a spot in the middle of a checkerboard to what is around it.
"$1/docs/example/pull-focus" "video/x-raw,format=GRAY8 ! filesink location=frames.raw"
head -c $((640 * 360)) frames.raw >out.raw
(($(contrast_of_row 180) > 2 * $(contrast_of_row 20))) || { echo "The example starts out of focus" >&2 && exit 1; }
blurred=$(contrast_of_row 20)
tail -c $((640 * 360)) frames.raw >out.raw
(($(contrast_of_row 20) > 2 * blurred)) || { echo "The example does not pull focus" >&2 && exit 1; }

# Each recipe still makes the picture that is shown beside it.
grey() { launch "filesrc location='$1' ! jpegdec ! videoconvert ! video/x-raw,format=GRAY8 ! fdsink" | od -An -v -tu1 -w1; }
"$docs/demo/recipes.sh" "$1" .
for shown in "$docs"/images/recipe-*.jpg; do
  paste <(grey "$shown") <(grey "${shown##*/}") |
    awk '{ error += ($1 - $2) ^ 2 } END { exit !(NR > 0 && error / NR < 4) }' ||
    { echo "The recipe no longer makes $shown" >&2 && exit 1; }
done
