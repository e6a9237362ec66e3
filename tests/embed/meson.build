project('embed', 'c')

executable('launch', 'launch.c',
  dependencies: dependency('gstbokehblur', fallback: 'bokehblur'),
  install_rpath: get_option('prefix') / get_option('libdir') / 'gstreamer-1.0',
  install: true,
)
