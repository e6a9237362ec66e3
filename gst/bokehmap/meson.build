fs = import('fs')
models = meson.project_source_root() / get_option('models')
map_option = get_option('bokehmap').require(fs.is_file(models / 'LICENSE.person'),
  error_message: 'the person model is missing; ./run models makes it')

runtime = models / 'runtime'
has_own_runtime = map_option.allowed() and fs.is_dir(runtime)
onnx_dep = dependency('libonnxruntime', version: '>= 1.14', required: has_own_runtime ? false : map_option, include_type: 'system')
have_map = map_option.allowed() and json_dep.found() and (has_own_runtime or onnx_dep.found())
if not have_map
  subdir_done()
endif

# These go into a folder beside the plugin, in the build as in an installation.
map_files = [models / 'person.onnx', models / 'LICENSE.person', 'NOTICE']
if has_own_runtime
  map_files += [runtime / 'libonnxruntime.so.1', runtime / 'LICENSE.onnxruntime']
  onnx_dep = declare_dependency(
    compile_args: ['-isystem', runtime / 'include'],
    link_args: [runtime / 'libonnxruntime.so.1'],
  )
endif
foreach name : map_files
  configure_file(input: name, output: fs.name(name), copy: true, install_dir: plugins_install_dir / 'bokehmap')
endforeach
map_folder = meson.current_build_dir()

map_library = static_library('bokeh-map',
  'compensation.c', 'inference.c', 'gstbokehmap.c', 'crops.c', 'network.c', 'properties.c', 'raster.c', 'worker.c',
  'temporal.c', 'thumbnail.c',
  dependencies: [preprocessing_dep, onnx_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
