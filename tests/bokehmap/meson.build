toy_models = custom_target('toy-models', input: 'toy-models.py', output: 'toy-models',
  command: [python, '@INPUT@', '@OUTPUT@'], build_by_default: true)

foreach name : ['bokehmap', 'bokehportrait']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name),
      c_args: ['-DTOYS="@0@"'.format(toy_models.full_path()), '-DPLUGINS="@0@"'.format(plugin_dir)],
      link_with: map_library,
      build_rpath: map_folder,
      dependencies: [common_dep, support_dep]),
    env: test_env, depends: [plugin, toy_models], suite: ['element', 'threads'], protocol: 'tap', timeout: 300)
endforeach
