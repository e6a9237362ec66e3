orcc = find_program('orcc', native: true)

orc_programs = []
orc_headers = []
orc_sources = []
foreach name : kernel_families + ['cells']
  program = files(name + '.orc')
  command = [orcc, '--include', 'glib.h', '--lazy-init', '--internal']
  files_args = ['-o', '@OUTPUT@', '@INPUT@']
  orc_programs += program
  orc_headers += custom_target(input: program, output: 'bokeh-orc-@BASENAME@.h',
    command: command + ['--header'] + files_args)
  orc_sources += custom_target(input: program, output: 'bokeh-orc-@BASENAME@.c',
    command: command + ['--implementation'] + files_args)
endforeach

# A library of its own, because generated code is not held to our warnings.
orc_library = static_library('bokeh-orc', orc_sources,
  c_args: cc.get_supported_arguments('-w')
    + (orc_dep.version().version_compare('< 0.4.34') ? ['-include', meson.current_source_dir() / 'atomic-once.h'] : []),
  dependencies: [glib_dep, orc_dep, math_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
orc_programs_dep = declare_dependency(
  sources: orc_headers,
  link_with: orc_library,
  include_directories: include_directories('.', is_system: true),
  dependencies: orc_dep,
)
