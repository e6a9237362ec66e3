#!/usr/bin/env bash
# usage: demo.sh BUILD_DIR [INPUT OUTPUT [depth=MAP] [property=value ...]]
#        demo.sh BUILD_DIR camera [device=PATH] [property=value ...]
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
programs=$1/docs/demo
results=${BOKEH_DEMO_DIR:-$1/demo}
shift
mkdir -p "$results"

launch() { gst-launch-1.0 -q "$@"; }

# The first frames of two files, side by side. Descriptors spare their names gst-launch's quoting.
compare() {
  local first=(decodebin ! video/x-raw ! videoconvert ! imagefreeze num-buffers=1 !
    videoflip video-direction=auto ! videoscale ! "video/x-raw,width=640,pixel-aspect-ratio=1/1")
  launch compositor name=both sink_1::xpos=640 ! videoconvert ! video/x-raw,format=RGB ! \
    pngenc snapshot=true ! fdsink \
    filesrc location=/dev/fd/3 ! "${first[@]}" ! both.sink_0 \
    filesrc location=/dev/fd/4 ! "${first[@]}" ! both.sink_1 \
    3<"$1" 4<"$2" >"$results/before-after.png"
}

night_scene() {
  "$programs/night-scene" 90 |
    launch fdsrc ! rawvideoparse format=rgb width=960 height=540 framerate=30/1 ! videoconvert ! \
      video/x-raw,format=I420 ! x264enc pass=qual quantizer=14 speed-preset=veryfast ! \
      matroskamux streamable=true ! fdsink >"$results/before.mkv"
  "$programs/night-scene" 90 depth |
    launch fdsrc ! rawvideoparse format=gray8 width=960 height=540 framerate=30/1 ! \
      pngenc compression-level=1 ! qtmux fragment-duration=1000 streamable=true ! fdsink >"$results/depth.mov"
}

camera() {
  local devices=(/dev/video*) device
  device=${devices[0]}
  if [[ ${1:-} == device=* ]]; then
    device=${1#device=}
    shift
  fi
  if [[ ! -c $device ]]; then
    echo "No camera found at $device. Connect one, or name it with device=PATH." >&2
    exit 1
  fi
  echo "Showing $device. Click to move the sharp spot, and press Ctrl-C to stop."
  launch v4l2src device="$device" ! decodebin ! videoconvert ! queue ! \
    bokehblur radius=24 reference-height=720 highlight-gain=3 depth-source=radial focus-range=0.25 "$@" ! \
    videoconvert ! autovideosink
}

# Not a file of that name, which would come with an output.
if [[ ${1:-} == camera && ${2:-=} == *=* ]]; then
  camera "${@:2}"
  exit
elif (($# == 0)); then
  "$here/stills.sh" "$programs" "$results"
  night_scene
  set -- "$results/before.mkv" "$results/after.mkv" depth="$results/depth.mov" \
    radius=22 highlight-gain=5 focus=1..0.07
elif (($# == 1)); then
  echo "usage: ./run demo INPUT OUTPUT [depth=MAP] [property=value ...]" >&2
  exit 2
fi

"$programs/blur-file" "$@"
compare "$1" "$2"
echo "Before:       $1"
echo "After:        $2"
echo "Side by side: $results/before-after.png"
