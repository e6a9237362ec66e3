plugins_install_dir = get_option('libdir') / 'gstreamer-1.0'
is_static = get_option('default_library') == 'static'

plugin = library('gstbokehblur',
  'gstbokehallocator.c',
  'gstbokehblur.c',
  'gstbokehdepth.c',
  'gstbokehdepthpad.c',
  'gstbokehdepthseek.c',
  'gstbokehdoubts.c',
  'gstbokehformat.c',
  'gstbokehframe.c',
  'gstbokehorientation.c',
  'gstbokehpresets.c',
  'gstbokehproperties.c',
  'gstbokehstencil.c',
  'gstbokehstream.c',
  'plugin.c',
  # GST_PLUGIN_DEFINE casts a const away.
  c_args: cc.get_supported_arguments('-Wno-cast-qual') + ['-DPACKAGE="bokehblur"', '-DVERSION="@0@"'.format(meson.project_version())],
  dependencies: [core_dep, gst_deps],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugins_install_dir,
)
plugin_dir = meson.current_build_dir()

# For a program that links the plugin in, and registers it with GST_PLUGIN_STATIC_REGISTER (bokehblur).
bokehblur_dep = declare_dependency(link_with: plugin, dependencies: gst_deps)
meson.override_dependency('gstbokehblur', bokehblur_dep)
if get_option('default_library') != 'shared'
  import('pkgconfig').generate(plugin, install_dir: plugins_install_dir / 'pkgconfig')
endif

# The name under which GStreamer's own build looks for the plugins of a subproject.
gst_plugins = [declare_dependency(link_with: plugin, variables: {'full_path': plugin.full_path()})]
