#!/usr/bin/env bash
# usage: demo.sh BUILD_DIR [INPUT OUTPUT [depth=MAP] [property=value ...]]
#        demo.sh BUILD_DIR camera [device=PATH] [property=value ...]
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
programs=$1/docs/demo
bokehblur=$1/gst/command/bokehblur
results=${BOKEH_DEMO_DIR:-$1/demo}
shift
mkdir -p "$results"

launch() { gst-launch-1.0 -q "$@"; }

# The first frames of two files, side by side. Descriptors spare their names gst-launch's quoting.
compare() {
  local first=(decodebin ! video/x-raw ! videoconvert ! videoscale ! "video/x-raw,width=640,pixel-aspect-ratio=1/1")
  local folder
  folder=$(mktemp -d)
  "$bokehblur" -- "$1" "$folder/before.jpg" radius=0 && "$bokehblur" -- "$2" "$folder/after.jpg" radius=0 &&
    launch compositor name=both sink_1::xpos=640 ! videoconvert ! video/x-raw,format=RGB ! \
      pngenc snapshot=true ! fdsink \
      filesrc location=/dev/fd/3 ! "${first[@]}" ! both.sink_0 \
      filesrc location=/dev/fd/4 ! "${first[@]}" ! both.sink_1 \
      3<"$folder/before.jpg" 4<"$folder/after.jpg" >"$folder/both.png" &&
    mv "$folder/both.png" "$comparison" && echo "Side by side: $comparison"
  rm -r "$folder"
}

night_scene() {
  "$programs/night-scene" 90 |
    launch fdsrc ! rawvideoparse format=rgb width=960 height=540 framerate=30/1 ! videoconvert ! \
      video/x-raw,format=I420 ! jpegenc quality=97 ! \
      matroskamux streamable=true ! fdsink >"$results/before.mkv"
  "$programs/night-scene" 90 depth |
    launch fdsrc ! rawvideoparse format=gray8 width=960 height=540 framerate=30/1 ! \
      pngenc compression-level=1 ! qtmux fragment-duration=1000 streamable=true ! fdsink >"$results/depth.mov"
}

# A camera, a list or an incomplete line is the command's business alone.
if (($# == 1)) || [[ ${1:-} == --* && ! -e $1 ]] || [[ ${1:-} == camera && $2 == *=* ]]; then
  exec "$bokehblur" "$@"
elif (($# == 0)); then
  "$here/stills.sh" "$programs" "$results"
  night_scene
  look=(radius=22 highlight-gain=5)
  "$bokehblur" "$results/night.png" "$results/after.png" depth="$results/depth.png" "${look[@]}"
  # Stills are compared, so that the demo needs no H.264 decoder.
  compared=("$results/night.png" "$results/after.png")
  set -- "$results/before.mkv" "$results/after.mkv" depth="$results/depth.mov" "${look[@]}" focus=1..0.07
else
  compared=("$1" "$2")
fi

"$bokehblur" "$@"
echo "Before:       $1"
echo "After:        $2"

# It must not take the place of a file that was just named.
comparison=$results/before-after.png
for word in "$@"; do
  [[ ! $word -ef $comparison && ! ${word#*=} -ef $comparison ]] || exit 0
done
compare "${compared[@]}" 2>/dev/null
