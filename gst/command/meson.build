command_option = get_option('command').disable_auto_if(meson.is_subproject())
command_deps = [common_dep, dependency('threads')]
have_command = json_dep.found()
foreach name, version : {
  'gstreamer-app-1.0': gst_version,
  'gstreamer-controller-1.0': gst_version,
  'gexiv2': '>= 0.14',
  'lcms2': '>= 2',
  'libavcodec': '>= 59.24',
  'libavformat': '>= 59.17',
  'libavutil': '>= 57.24',
  'libcurl': '>= 7.32',
  'libheif': '>= 1.12',
  'libswresample': '>= 4.5',
  'libswscale': '>= 6.1',
  'libxml-2.0': '>= 2.9',
  'OpenEXR': '>= 3.1',
  'vips': '>= 8.13',
  'zlib': '>= 1.2',
}
  command_deps += dependency(name, version: version, required: command_option, include_type: 'system')
  have_command = have_command and command_deps[-1].found()
endforeach
if not have_command
  subdir_done()
endif

command_deps += preprocessing_dep
# Only to=pipewire needs it.
pipewire_dep = dependency('libpipewire-0.3', version: '>= 0.3.34', required: false, include_type: 'system')
if pipewire_dep.found()
  command_deps += declare_dependency(compile_args: '-DHAVE_PIPEWIRE', dependencies: pipewire_dep)
endif
if cc.has_type('VipsImage_autoptr', prefix: '#include <vips/vips.h>', dependencies: dependency('vips'))
  command_deps += declare_dependency(compile_args: '-DHAVE_VIPS_AUTOPTR')
endif

command_library = static_library('bokeh-command',
  'base/elements.c',
  'base/files.c',
  'base/filter.c',
  'base/inventory.c',
  'base/progress.c',
  'base/report.c',
  'base/sample.c',
  'base/sequence.c',
  'base/signals.c',
  'base/staging.c',
  'base/times.c',
  'camera/camera.c',
  'camera/devices.c',
  'camera/mode.c',
  'camera/pipewire.c',
  'camera/screen.c',
  'camera/window.c',
  'effect/depth.c',
  'effect/effect.c',
  'effect/matte.c',
  'effect/metas.c',
  'effect/networks.c',
  'effect/pairing.c',
  'effect/preroll.c',
  'effect/saving.c',
  'effect/viewer.c',
  'live/call.c',
  'live/control.c',
  'live/feed.c',
  'live/player.c',
  'live/preview.c',
  'live/steering.c',
  'media/check.c',
  'media/output.c',
  'media/source.c',
  'models/hub.c',
  'models/models.c',
  'phone/parts.c',
  'phone/portrait.c',
  'phone/xmp.c',
  'picture/chunks.c',
  'picture/colours.c',
  'picture/contents.c',
  'picture/exr.c',
  'picture/floats.c',
  'picture/image.c',
  'picture/markers.c',
  'picture/metadata.c',
  'picture/numpy.c',
  'picture/picture.c',
  'picture/regions.c',
  'picture/write.c',
  'settings/advice.c',
  'settings/keys.c',
  'settings/presets.c',
  'settings/settings.c',
  'settings/values.c',
  'video/clip.c',
  'video/codecs.c',
  'video/contents.c',
  'video/decoder.c',
  'video/demuxer.c',
  'video/frames.c',
  'video/libav.c',
  'video/muxer.c',
  'video/recoder.c',
  'video/structure.c',
  'video/tags.c',
  'video/tracks.c',
  'arguments.c',
  'batch.c',
  'job.c',
  c_args: plugin_args,
  dependencies: command_deps,
)

command_dep = declare_dependency(link_with: [command_library, element_library], dependencies: command_deps)

command = executable('bokehblur', 'main.c', c_args: plugin_args, dependencies: command_dep, install: true)
install_man(configure_file(input: 'bokehblur.1', output: 'bokehblur.1', copy: true))
