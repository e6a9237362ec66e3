plugin = library('gstbokehblur',
  'gstbokehallocator.c',
  'gstbokehblur.c',
  'gstbokehdepth.c',
  'gstbokehformat.c',
  'gstbokehframe.c',
  'gstbokehproperties.c',
  'gstbokehstencil.c',
  'gstbokehstream.c',
  'plugin.c',
  # GST_PLUGIN_DEFINE casts a const away.
  c_args: cc.get_supported_arguments('-Wno-cast-qual') + ['-DPACKAGE="bokehblur"', '-DVERSION="@0@"'.format(meson.project_version())],
  dependencies: [core_dep, gst_deps],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
plugin_dir = meson.current_build_dir()
