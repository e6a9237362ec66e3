example = executable('pull-focus', 'pull-focus.c', dependencies: [gst_deps, controller_dep, math_dep])
