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

# In the build folder, all of these are in a folder beside the plugin.
foreach name : [models / 'person.onnx', models / 'LICENSE.person', 'NOTICE']
  configure_file(input: name, output: fs.name(name), copy: true, install_dir: get_option('datadir') / 'bokehblur/person')
endforeach
if has_own_runtime
  foreach name : ['libonnxruntime.so.1', 'LICENSE.onnxruntime']
    configure_file(input: runtime / name, output: name, copy: true, install_dir: plugins_install_dir / 'bokehmap')
  endforeach
  onnx_dep = declare_dependency(
    compile_args: ['-isystem', runtime / 'include'],
    link_args: [runtime / 'libonnxruntime.so.1'],
  )
endif
map_folder = meson.current_build_dir()

map_library = static_library('bokeh-map',
  'compensation.c', 'controls.c', 'gstbokehmap.c', 'gstbokehportrait.c', 'inference/crop.c', 'inference/crops.c',
  'inference/inference.c', 'inference/network.c', 'inference/selection.c', 'inference/temporal.c',
  'inference/voting.c', 'properties.c', 'raster.c', 'thumbnail.c', 'worker.c',
  c_args: plugin_args,
  dependencies: [preprocessing_dep, onnx_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
