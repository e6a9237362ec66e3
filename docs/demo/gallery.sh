#!/usr/bin/env bash
# usage: gallery.sh BUILD_DIR
# Redraws docs/images/ with the element.
set -euo pipefail

build_dir=$1
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cd "$here/../images"

# usage: draw NAME [property=value ...]
draw() {
  "$build_dir/docs/demo/night-scene" 1 |
    gst-launch-1.0 -q fdsrc ! rawvideoparse format=rgb width=960 height=540 ! \
      bokehblur radius=22 highlight-gain=5 quality=exact "${@:2}" ! \
      videocrop left=440 right=280 top=80 bottom=300 ! jpegenc quality=92 ! fdsink >"kernel-$1.jpg"
}

for kernel in disc hexagon octagon box ring soft-disc gaussian airy; do
  draw "$kernel" kernel="$kernel"
done
draw polygon kernel=polygon blades=5 roundness=0.3 rotation=-90
draw anamorphic aspect=0.5
draw profile kernel=profile 'profile=<0.4,0.4,0.5,1.0>'
draw image kernel=image aperture-location=heart.png

"$build_dir/docs/demo/night-scene" 1 |
  gst-launch-1.0 -q fdsrc ! rawvideoparse format=rgb width=960 height=540 ! tee name=scene \
    compositor name=both sink_1::xpos=960 ! video/x-raw,width=1920,height=540 ! \
    videoconvert ! videoscale ! \
    video/x-raw,format=RGB,width=1280,height=360 ! jpegenc quality=92 ! fdsink \
    scene. ! queue ! both.sink_0 \
    scene. ! queue ! bokehblur name=b radius=22 highlight-gain=5 ! both.sink_1 \
    fdsrc fd=3 ! rawvideoparse format=gray8 width=960 height=540 ! b.depth \
    3< <("$build_dir/docs/demo/night-scene" 1 depth) >before-after.jpg

# NASA's portrait of Eileen Collins is in the public domain, and in Debian's python3-skimage.
astronaut=/usr/lib/python3/dist-packages/skimage/data/astronaut.png
if [[ -f $astronaut && -f $build_dir/gst/libgstbokehmap.so ]]; then
  mkdir -p "$build_dir/demo"
  "$build_dir/gst/command/bokehblur" "$astronaut" "$build_dir/demo/portrait.png" depth=auto
  ffmpeg -v error -y -i "$astronaut" -i "$build_dir/demo/portrait.png" -filter_complex hstack -q:v 2 portrait.jpg
fi
"$here/recipes.sh" "$build_dir" "$build_dir/demo"
cp "$build_dir"/demo/recipe-*.jpg .
echo "Wrote $PWD"
