plugins_install_dir = get_option('libdir') / 'gstreamer-1.0'
is_static = get_option('default_library') == 'static'

# GST_PLUGIN_DEFINE casts a const away.
plugin_args = cc.get_supported_arguments('-Wno-cast-qual') + ['-DPACKAGE="bokehblur"', '-DVERSION="@0@"'.format(meson.project_version()),
  '-DPLUGIN_DIR="@0@"'.format(get_option('prefix') / plugins_install_dir),
  '-DDATA_DIR="@0@"'.format(get_option('prefix') / get_option('datadir'))]

common_dep = declare_dependency(
  link_with: static_library('bokeh-common', 'common/gstbokehcaps.c', 'common/gstbokehenums.c',
    'common/gstbokehmeta.c', 'common/gstbokehnavigation.c', 'common/gstbokehorientation.c',
    dependencies: [core_dep, gst_deps],
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ),
  include_directories: include_directories('.'),
  dependencies: [core_dep, gst_deps],
)

# Only bokehmap and the command read a model's configuration, so the blur does not link json-glib.
json_dep = dependency('json-glib-1.0', version: '>= 1.6', include_type: 'system',
  required: get_option('bokehmap').enabled() or get_option('command').enabled())
if json_dep.found()
  preprocessing_dep = declare_dependency(
    link_with: static_library('bokeh-preprocessing', 'common/gstbokehpreprocessing.c',
      dependencies: [common_dep, json_dep],
      gnu_symbol_visibility: 'hidden',
      pic: true,
    ),
    dependencies: common_dep,
  )
endif

element_library = static_library('bokeh-element',
  'bokehblur/depth/gstbokehdepth.c',
  'bokehblur/depth/gstbokehdepthpad.c',
  'bokehblur/depth/gstbokehdepthseek.c',
  'bokehblur/depth/gstbokehmetamap.c',
  'bokehblur/gstbokehblur.c',
  'bokehblur/gstbokehwarnings.c',
  'bokehblur/gstbokehpresets.c',
  'bokehblur/gstbokehproperties.c',
  'bokehblur/gstbokehapertureimage.c',
  'bokehblur/gstbokehstream.c',
  'bokehblur/video/gstbokehallocator.c',
  'bokehblur/video/gstbokehbuffer.c',
  'bokehblur/video/gstbokehformat.c',
  'bokehblur/video/gstbokehframe.c',
  c_args: plugin_args,
  dependencies: common_dep,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

plugin = library('gstbokehblur', 'bokehblur/plugin.c',
  c_args: plugin_args,
  link_with: element_library,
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

subdir('bokehmap')
if have_map
  map_plugin = library('gstbokehmap', 'bokehmap/plugin.c',
    c_args: plugin_args,
    link_with: map_library,
    build_rpath: '$ORIGIN/bokehmap',
    install_rpath: has_own_runtime ? '$ORIGIN/bokehmap' : '',
    dependencies: gst_deps,
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: plugins_install_dir,
  )
  meson.override_dependency('gstbokehmap', declare_dependency(link_with: map_plugin, dependencies: gst_deps))
  gst_plugins += declare_dependency(link_with: map_plugin, variables: {'full_path': map_plugin.full_path()})
  if get_option('default_library') != 'shared'
    import('pkgconfig').generate(map_plugin, install_dir: plugins_install_dir / 'pkgconfig')
  endif
endif

subdir('command')

# What ./run install needs, without the tests.
products = [plugin]
products += have_map ? [map_plugin] : []
products += have_command ? [command] : []
alias_target('products', products)
