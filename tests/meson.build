test_includes = include_directories('.')

# GStreamer's scanner has no sanitizer runtime to load the plugin with.
links_plugin = is_static or sanitizers != 'none'

guarded_source = files('support/guarded.c')
test_args = ['-DAPERTURE_PICTURE="@0@"'.format(meson.project_source_root() / 'docs/images/heart.png')]

# Built in every configuration, so that it is linted, and linked only where it is needed.
tsan_library = static_library('tsan-glib', 'support/tsan-glib.c', dependencies: glib_dep)
tsan_dep = declare_dependency(link_whole: sanitizers == 'thread' ? tsan_library : [])

support_deps = [gst_deps, gst_check_dep, controller_dep, math_dep]
support_dep = declare_dependency(
  link_with: static_library('support',
    guarded_source,
    'support/cards.c',
    'support/lens-reference.c',
    'support/picture.c',
    'support/random.c',
    'support/reference.c',
    'support/rig.c',
    'support/shapes.c',
    c_args: test_args + (links_plugin ? ['-DBOKEH_LINKS_PLUGIN'] : []),
    link_with: links_plugin ? plugin : [],
    include_directories: core_includes,
    dependencies: support_deps,
  ),
  compile_args: test_args,
  include_directories: [test_includes, core_includes],
  dependencies: [support_deps, tsan_dep],
)

# A private registry, in which this build comes before any installed copy.
test_env = {
  'GST_PLUGIN_PATH_1_0': plugin_dir,
  'G_DEBUG': 'fatal-warnings',
  'GST_REGISTRY_1_0': meson.current_build_dir() / 'registry.bin',
}

if links_plugin
  test_env += {'GST_PLUGIN_PATH_1_0': ''}
endif

foreach name : ['formulas', 'memory', 'plan', 'workers']
  test(name, executable('test-' + name, 'core/test-@0@.c'.format(name), dependencies: [core_dep, support_dep]),
    suite: name == 'workers' ? ['core', 'threads'] : 'core', protocol: 'tap', timeout: 300)
endforeach

# The tests of pixels run at the widest level, and again under each cap.
every_level = ['', 'sse4', 'orc', 'c']
element_tests = {
  'buffers': [''],
  'depth': every_level,
  'disc': every_level,
  'edges': every_level,
  'editing': every_level,
  'element': [''],
  'focus': [''],
  'formats': every_level,
  'highlights': ['', 'orc'],
  'kernels': every_level,
  'lens': ['', 'orc'],
  'maps': every_level,
  'optics': ['', 'orc'],
  'pairing': [''],
  'subjects': ['', 'orc'],
  'aperture-image': [''],
  'working': [''],
}
foreach name, levels : element_tests
  program = executable('test-' + name, 'element/test-@0@.c'.format(name),
    dependencies: [support_dep] + (name == 'subjects' ? [common_dep] : []))
  foreach level : levels
    test(level == '' ? name : name + '-' + level, program,
      env: test_env + {'BOKEH_SIMD': level, 'XDG_DATA_HOME': meson.current_build_dir() / 'home-' + level},
      depends: plugin, suite: ['element'] + (level == '' ? [] : ['capped']) + (level == '' and name in ['depth', 'pairing'] ? ['threads'] : []),
      protocol: 'tap', timeout: 300)
  endforeach
endforeach

foreach name : ['extremes', 'failures', 'properties', 'seeks', 'stress']
  test(name, executable('test-' + name, 'safety/test-@0@.c'.format(name), dependencies: support_dep, export_dynamic: true),
    env: test_env, depends: plugin, suite: name in ['seeks', 'stress'] ? ['safety', 'threads'] : 'safety', protocol: 'tap', timeout: 300)
endforeach

canary = executable('canary', 'safety/canary.c', dependencies: [core_dep, support_dep])
test('notices-nothing', canary, args: 'nothing', env: test_env, suite: ['safety', 'threads'])
foreach fault : {'address,undefined': ['leak', 'overflow', 'overrun'], 'thread': ['race']}.get(sanitizers, [])
  test('notices-' + fault, canary, args: fault, env: test_env, should_fail: true, suite: ['safety', 'threads'])
endforeach

# Each has its libraries, and the number of damaged copies of each kept input that the test tries.
fuzz_targets = {'core': [core_dep, 0]}
fuzz_targets += have_command ? {'parsers': [command_dep, 2000]} : {}
foreach name, target : fuzz_targets
  source = 'fuzz/fuzz-@0@.c'.format(name)
  test('replay-' + name, executable('replay-' + name, source, 'fuzz/replay.c', dependencies: target[0],
    c_args: ['-DKEPT_INPUTS="@0@"'.format(meson.current_source_dir() / 'fuzz' / name), '-DN_MUTANTS=@0@'.format(target[1])]),
    suite: 'safety', protocol: 'tap', timeout: 300)
  if cc.get_id() == 'clang'
    executable('fuzz-' + name, source, dependencies: target[0], link_args: '-fsanitize=fuzzer', build_by_default: false)
  endif
endforeach

ges_dep = dependency('gst-editing-services-1.0', version: gst_version, required: false, include_type: 'system')
if ges_dep.found()
  test('timelines', executable('test-timelines', 'element/test-timelines.c', dependencies: [support_dep, ges_dep]),
    # GES keeps its assets, and a Python interpreter, until the process ends.
    env: test_env + {'ASAN_OPTIONS': 'detect_leaks=0'},
    depends: plugin, suite: 'element', protocol: 'tap', timeout: 300)
endif

test('design-tool', executable('test-design', 'core/test-design.c', dependencies: [glib_dep, math_dep]),
  env: {'BOKEH_DESIGN': design_tool.full_path()}, depends: design_tool,
  suite: ['core', 'slow'], protocol: 'tap', timeout: 300)

emulated = []
if 'avx512' in wide_targets
  emulated = static_library('bokeh-emulated', wide_sources,
    # Its intrinsics are loops, which take minutes to unroll.
    override_options: ['optimization=1'],
    c_args: ['-DBOKEH_LANES=16', '-DBOKEH_TARGET=emulated', '-Wno-psabi',
      '-include', meson.current_source_dir() / 'simd/emulated-avx512.h'],
    dependencies: core_dep,
  )
endif
case_sources = files('simd/cases.c', 'simd/inputs.c') + guarded_source
check_kernels = executable('check-kernels', 'simd/check-kernels.c', case_sources,
  c_args: core_args, link_with: emulated, dependencies: core_dep)
test('row-kernels', check_kernels, suite: 'simd', protocol: 'tap')

foreach name : ['dof-kernels', 'working-kernels']
  test(name, executable('check-' + name, 'simd/check-@0@.c'.format(name), dependencies: core_dep),
    suite: 'simd', protocol: 'tap')
endforeach

test_orc = executable('test-orc', 'simd/test-orc.c', case_sources, dependencies: [core_dep, orc_dep])
test('orc-compiles', test_orc, args: orc_programs, suite: 'simd')
test('orc-fallback-is-noticed', test_orc, args: orc_programs, env: {'ORC_CODE': 'backup'},
  should_fail: true, suite: 'simd')

executable('time-element', 'bench/time-element.c', dependencies: support_deps)
executable('play-live', 'bench/play-live.c', dependencies: support_deps)
executable('time-stages', 'bench/time-stages.c', dependencies: core_dep)
executable('soak', 'bench/soak.c', dependencies: support_dep)
executable('time-gst-fft', 'bench/time-gst-fft.c',
  dependencies: dependency('gstreamer-fft-1.0', version: gst_version, include_type: 'system'))

if examples.allowed() and not links_plugin and not meson.is_cross_build()
  test('documented-lines', find_program('test-documented-lines.sh'), args: meson.project_build_root(),
    env: test_env, depends: [plugin, demo_programs, example, executable('launch-with-masks', 'launch-with-masks.c', dependencies: gst_deps)],
    suite: 'demo', timeout: 300)
endif
if have_command and examples.allowed() and not links_plugin and not meson.is_cross_build()
  test('demo', find_program('test-demo.sh'), args: meson.project_build_root(),
    env: test_env, depends: [plugin, command, demo_programs], suite: 'demo', timeout: 300)
endif

# Debian's modules are for its own Python, whatever comes first in PATH.
python = import('python').find_installation(import('fs').exists('/usr/bin/python3') ? '/usr/bin/python3' : 'python3',
  modules: ['numpy', 'PIL'], required: false)
if have_map and python.found()
  subdir('bokehmap')
endif

if have_command
  test('cameras', executable('test-cameras', 'command/test-cameras.c', dependencies: [command_dep, support_dep]),
    env: test_env, suite: 'command', protocol: 'tap')
endif

if have_command and python.found() and not is_static and not meson.is_cross_build()
  python_env = test_env + {
    'BOKEH_COMMAND': command.full_path(),
    'PYTHONPATH': [meson.current_source_dir() / 'command', meson.current_source_dir() / 'support'],
    # libvips warns of what is wrong in a file.
    'G_DEBUG': 'fatal-criticals',
  }
  if sanitizers != 'none'
    # Files need no plugin but bokehmap, which the command can load where the scanner cannot.
    python_env += {
      'GST_PLUGIN_PATH_1_0': plugin_dir,
      'GST_PLUGIN_SYSTEM_PATH_1_0': '',
      'GST_REGISTRY_FORK': 'no',
      'GST_REGISTRY_1_0': meson.current_build_dir() / 'command-registry.bin',
      'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'command/leaks.supp',
    }
  endif
  scripts = {}
  foreach name : ['calls', 'clips', 'edits', 'failures', 'floats', 'folders', 'manual', 'mattes', 'metadata', 'models',
    'phones', 'pictures', 'preview', 'replacing', 'settings']
    scripts += {name: 'command/test_' + name}
  endforeach
  scripts += have_map ? {'networks': 'bokehmap/test_networks'} : {}
  scripts += have_map and sanitizers == 'none' ? {'portraits': 'bokehmap/test_portraits', 'readme': 'bokehmap/test_readme'} : {}
  foreach name, script : scripts
    test(name, python, args: ['-B', '-m', 'unittest', script + '.py'], workdir: meson.current_source_dir(),
      env: python_env + (have_map ? {'BOKEH_TOYS': toy_models.full_path()} : {}),
      depends: products + (have_map ? [toy_models] : []), suite: 'command', timeout: 300)
  endforeach
endif
