#!/usr/bin/env bash
# usage: recipes.sh BUILD_DIR OUTPUT_DIR
# Runs the launch lines of docs/recipes.md as they are written there.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
mkdir -p "$2"
"$here/stills.sh" "$1/docs/demo" "$2"
cd "$2"
sed -e ':join' -e '/\\$/ { N; s/\\\n//; b join' -e '}' "$here/../recipes.md" |
  sed -n 's/^gst-launch-1.0//p' | xargs -L 1 gst-launch-1.0 -q
