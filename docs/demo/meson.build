demo_programs = [
  executable('night-scene', 'night-scene.c', dependencies: [glib_dep, math_dep]),
]
