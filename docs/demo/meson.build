demo_programs = [
  executable('night-scene', 'night-scene.c', dependencies: [glib_dep, math_dep]),
  executable('launch-with-pull', 'launch-with-pull.c', dependencies: [gst_deps, controller_dep]),
]
alias_target('demo', [plugin] + demo_programs)
