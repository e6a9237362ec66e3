demo_programs = [
  executable('night-scene', 'night-scene.c', dependencies: [glib_dep, math_dep]),
]
alias_target('demo', products + demo_programs)
