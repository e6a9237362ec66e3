#!/usr/bin/env bash
# usage: stills.sh PROGRAM_DIR OUTPUT_DIR
# Writes the night scene as night.png, and its maps as depth.png and distance.raw.
set -euo pipefail

still() { gst-launch-1.0 -q fdsrc ! rawvideoparse format="$1" width=960 height=540 ! pngenc ! fdsink; }

"$1/night-scene" 1 | still rgb >"$2/night.png"
"$1/night-scene" 1 depth | still gray8 >"$2/depth.png"
"$1/night-scene" 1 distance >"$2/distance.raw"
