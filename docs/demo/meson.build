demo_programs = [
  executable('night-scene', 'night-scene.c', dependencies: [glib_dep, math_dep]),
  executable('blur-file', 'blur-file.c', dependencies: [gst_deps, controller_dep]),
]
