#!/usr/bin/env bash
# Installs the last commit in every documented way, each in a folder of its own, and checks that the
# installed plugin blurs a frame with the checkout gone.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
unset "${!GST_@}" "${!XDG_@}" BOKEH_BUILD_DIR

fail() { echo "$*" >&2 && exit 1; }
quietly() { "$@" >log 2>&1 || { cat log >&2 && fail "Failed: $*"; }; }

line="videotestsrc num-buffers=1 pattern=checkers-8 ! video/x-raw,format=GRAY8,width=64,height=64 !
  bokehblur radius=24 ! filesink location=frame.raw"

# The board comes out grey.
check_frame() {
  od -An -v -tu1 -w1 frame.raw | sort -n | sed -n '1p;$p' | paste -s |
    awk '{ exit !($1 > 60 && $2 - $1 < 20) }' || fail "No blur from $1"
  rm frame.raw
  echo "Blurs: $1"
}

# usage: check_plugin NAME FOLDER [VARIABLE=value ...]
check_plugin() {
  local run=(env HOME="$folder/nobody" "${@:3}")
  quietly "${run[@]}" gst-inspect-1.0 bokehblur
  grep -q "Filename *$2/libgstbokehblur.so" log || fail "$1 did not put the plugin in $2"
  quietly "${run[@]}" xargs gst-launch-1.0 <<<"$line"
  check_frame "$1"
}

# usage: check_command NAME PREFIX [VARIABLE=value ...]
check_command() {
  local settings=(radius=24)

  ((has_models)) && settings+=(depth=person)
  [[ -s $2/share/man/man1/bokehblur.1 ]] || fail "$1 gave no man page"
  quietly xargs gst-launch-1.0 <<<"${line/bokehblur radius=24 ! filesink location=frame.raw/pngenc ! filesink location=in.png}"
  quietly env HOME="$folder/nobody" "${@:3}" "$2/bin/bokehblur" in.png out.png "${settings[@]}"
  quietly gst-launch-1.0 filesrc location=out.png ! pngdec ! filesink location=frame.raw
  check_frame "the command of $1"
  quietly env HOME="$folder/nobody" "${@:3}" "$2/bin/bokehblur" models
  grep -q "bokehblur models depth" log || fail "The command of $1 does not list its models"
}

# usage: check_licences NAME PLUGIN_FOLDER DATA_FOLDER
check_licences() {
  ((has_models)) || return 0
  grep -q "Apache License" "$3/bokehblur/person/LICENSE.person" || fail "$1 gave no licence for the model"
  [[ ! -f $2/bokehmap/libonnxruntime.so.1 ]] || grep -q "MIT License" "$2/bokehmap/LICENSE.onnxruntime" ||
    fail "$1 gave no licence for ONNX Runtime"
}

quietly git clone "file://$root" clone
has_models=0
[[ ! -f $root/build-models/person.onnx ]] || { cp -r "$root/build-models" clone && has_models=1; }
((!has_models)) || install -D /dev/null "$folder/user/.local/share/gstreamer-1.0/plugins/bokehmap/person.onnx"
quietly env HOME="$folder/user" clone/run install
quietly clone/run package
quietly xargs gst-launch-1.0 <<<"${line/bokehblur radius=24 ! filesink location=frame.raw/jpegenc ! filesink location=photo.jpg}"
((!has_models)) || quietly clone/run demo photo.jpg out.jpg depth=person
((!has_models)) || { quietly gst-launch-1.0 filesrc location=out.jpg ! jpegdec ! videoconvert ! video/x-raw,format=GRAY8 ! \
  filesink location=frame.raw && check_frame "./run demo"; }
quietly meson dist -C clone/build --no-tests
mv clone/build-package/gstreamer*.deb plugin.deb
mv clone/build-package/bokehblur*.deb command.deb
mv clone/build/meson-dist/*.tar.xz source.tar.xz
cp clone/run run
rm -rf clone

user_plugins=$folder/user/.local/share/gstreamer-1.0/plugins
check_plugin "./run install" "$user_plugins" HOME="$folder/user"
check_command "./run install" "$folder/user/.local" HOME="$folder/user"
check_licences "./run install" "$user_plugins" "$folder/user/.local/share"
((!has_models)) || [[ ! -e $user_plugins/bokehmap/person.onnx ]] || fail "./run install left the last release's model"
quietly env HOME="$folder/user" ./run uninstall
[[ -z $(find "$folder/user/.local" -type f) ]] || fail "./run uninstall left files"

dpkg-deb --extract plugin.deb package
dpkg-deb --extract command.deb package
dpkg-deb --field command.deb Depends | grep -q libvips || fail "The command's package lacks its dependencies"
[[ $(dpkg-deb --field plugin.deb Depends) != *@(libvips|libavcodec|libcurl)* ]] || fail "The plugins need the command's libraries"
dpkg-deb --field plugin.deb Depends | grep -q libgstreamer-plugins-base || fail "The package lacks its dependencies"
system_plugins=$folder/package$(pkg-config --variable=pluginsdir gstreamer-1.0)
check_plugin "./run package" "$system_plugins" GST_PLUGIN_PATH="$system_plugins"
check_command "./run package" "$folder/package/usr" GST_PLUGIN_PATH="$system_plugins" XDG_DATA_DIRS="$folder/package/usr/share"
check_licences "./run package" "$system_plugins" "$folder/package/usr/share"

# The tarball, as a subproject of a program that links the plugin in.
mkdir -p program/subprojects/bokehblur
tar -xf source.tar.xz -C program/subprojects/bokehblur --strip-components=1
cp "$root/tests/embed/"* program
quietly meson setup program/build program --prefix="$folder/prefix" --libdir=lib -Ddefault_library=both -Dbuildtype=plain
quietly meson install -C program/build
mv program/launch.c .
rm -rf program
quietly prefix/bin/launch "$line"
check_frame "a subproject"
check_plugin "meson install" "$folder/prefix/lib/gstreamer-1.0" GST_PLUGIN_PATH="$folder/prefix/lib/gstreamer-1.0"

rm prefix/lib/gstreamer-1.0/*.so
read -ra flags <<<"$(PKG_CONFIG_PATH=$folder/prefix/lib/gstreamer-1.0/pkgconfig pkg-config --static --cflags --libs gstbokehblur)"
quietly cc launch.c -o launch "${flags[@]}"
quietly ./launch "$line"
check_frame "the static library"
