project('bokehblur', 'c',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.62',
  default_options: ['buildtype=release', 'c_std=gnu11', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments(
    '-Wcast-qual',
    '-Wformat=2',
    '-Wmissing-declarations',
    '-Wmissing-prototypes',
    '-Wpointer-arith',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
    # Callbacks have the signatures that their frameworks dictate.
    '-Wno-unused-parameter',
    '-fno-math-errno',
  ),
  language: 'c',
)

sanitizers = get_option('b_sanitize')
if sanitizers != 'none'
  add_project_arguments('-DBOKEH_SANITIZED', language: 'c')
endif

gst_version = '>= 1.22'
glib_dep = dependency('glib-2.0', version: '>= 2.68', include_type: 'system')
orc_dep = dependency('orc-0.4', version: '>= 0.4.33', include_type: 'system')
gst_deps = []
foreach name : ['gstreamer', 'gstreamer-base', 'gstreamer-video']
  gst_deps += dependency(name + '-1.0', version: gst_version, include_type: 'system')
endforeach
math_dep = cc.find_library('m', required: false)

# Each has a file of ORC programs, and one of row kernels at each vector level.
kernel_families = ['bytes', 'colour', 'complex', 'fixed16', 'layers', 'lens', 'prefix', 'rows', 'stairs']

subdir('orc')
subdir('core')
subdir('gst')

# A project that embeds this one gets only the plugin, unless it asks for more.
examples = get_option('examples').disable_auto_if(meson.is_subproject())
tests = get_option('tests').disable_auto_if(meson.is_subproject())
if examples.allowed() or tests.allowed()
  controller_dep = dependency('gstreamer-controller-1.0', version: gst_version, include_type: 'system')
endif
if examples.allowed()
  subdir('docs/demo')
  subdir('docs/example')
endif

gst_check_dep = dependency('gstreamer-check-1.0', version: gst_version,
  required: tests, include_type: 'system')
if gst_check_dep.found()
  subdir('tests')
endif
