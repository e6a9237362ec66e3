#!/usr/bin/env bash
# usage: demo.sh BUILD_DIR [INPUT OUTPUT [depth=MAP] [property=value ...]]
#        demo.sh BUILD_DIR camera [device=PATH] [property=value ...]
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
programs=$(realpath -m "$1/docs/demo")
bokehblur=$1/gst/command/bokehblur
results=${BOKEH_DEMO_DIR:-$1/demo}
shift
mkdir -p "$results"
comparison=$(realpath "$results")/before-after.png

launch() { gst-launch-1.0 -q "$@"; }

# usage: side_by_side BEFORE AFTER
# Descriptors spare the names gst-launch's quoting.
side_by_side() {
  local fit=(decodebin ! video/x-raw ! videoconvert ! videoscale ! "video/x-raw,width=640,pixel-aspect-ratio=1/1")

  launch compositor name=both sink_1::xpos=640 ! videoconvert ! video/x-raw,format=RGB ! pngenc snapshot=true ! fdsink \
    filesrc location=/dev/fd/3 ! "${fit[@]}" ! both.sink_0 \
    filesrc location=/dev/fd/4 ! "${fit[@]}" ! both.sink_1 3<"$1" 4<"$2" >"$comparison" &&
    echo "Side by side: $comparison"
}

night_scene() {
  local look=(bokehblur name=b radius=22 highlight-gain=5)
  local frames=(width=960 height=540 framerate=30/1)
  local mux=(matroskamux streamable=true ! fdsink)

  "$here/stills.sh" "$programs" "$results"
  cd "$results"
  launch filesrc location=night.png ! pngdec ! "${look[@]}" ! pngenc ! fdsink \
    filesrc location=depth.png ! pngdec ! b.depth >after.png
  "$programs/night-scene" 90 |
    launch fdsrc ! rawvideoparse format=rgb "${frames[@]}" ! videoconvert ! video/x-raw,format=I420 ! \
      jpegenc quality=97 ! "${mux[@]}" >before.mkv
  "$programs/night-scene" 90 depth |
    "$programs/launch-with-pull" filesrc location=before.mkv ! matroskademux ! jpegdec ! "${look[@]}" ! \
      x264enc pass=qual quantizer=18 speed-preset=veryfast ! "${mux[@]}" \
      fdsrc ! rawvideoparse format=gray8 "${frames[@]}" ! b.depth >after.mkv
  echo "Before:       $results/before.mkv"
  echo "After:        $results/after.mkv"
  side_by_side night.png after.png
}

own_files() {
  "$bokehblur" "$@"
  [[ -f $1 && -f $2 ]] || return 0
  echo "Before:       $1"
  echo "After:        $2"
  # It must not take the place of a file that was just named.
  for word in "$@"; do
    [[ ! $word -ef $comparison && ! ${word#*=} -ef $comparison ]] || return 0
  done
  folder=$(mktemp -d)
  trap 'rm -r "$folder"' EXIT
  { "$bokehblur" -- "$1" "$folder/before.jpg" radius=0 && "$bokehblur" -- "$2" "$folder/after.jpg" radius=0 &&
    side_by_side "$folder/before.jpg" "$folder/after.jpg"; } 2>/dev/null || true
}

if (($# == 0)); then
  night_scene
elif (($# == 1)) || [[ $1 == camera ]]; then
  exec "$bokehblur" "$@"
else
  own_files "$@"
fi
