core_includes = include_directories('.')
core_args = []

kernel_sources = files('simd/c/plain.c', 'simd/orc/programs.c')
foreach family : kernel_families
  kernel_sources += files('simd/c' / family + '.c', 'simd/orc' / family + '.c')
endforeach

# The wide kernels: one source, compiled for each target and chosen at run time.
wide_sources = files('simd/wide/wide.c', 'simd/wide/discs.c')
foreach family : kernel_families
  wide_sources +=  files('simd/wide' / family + '.c')
endforeach
wide_targets = {}
if get_option('wide') and cc.has_header_symbol('stddef.h', 'size_t', prefix: '#if !__has_builtin (__builtin_shufflevector)\n#error\n#endif')
  if host_machine.cpu_family() == 'x86_64'
    core_args += '-DBOKEH_HAVE_X86_KERNELS'
    wide_targets = {
      'sse4': ['-DBOKEH_LANES=4', '-msse4.1'],
      'avx2': ['-DBOKEH_LANES=8', '-mavx2', '-mfma'],
      'avx512': ['-DBOKEH_LANES=16', '-mavx512f', '-mavx512bw', '-mfma'],
    }
  elif host_machine.cpu_family() == 'aarch64' and host_machine.endian() == 'little'
    core_args += '-DBOKEH_HAVE_NEON_KERNELS'
    wide_targets = {'neon': ['-DBOKEH_LANES=4']}
  endif
endif

portable_sources = files('dof/kernels/table.c', 'working/kernels/table.c')
wide_libraries = []
foreach target, lanes : {'plain': '1', 'portable': '4'}
  wide_libraries += static_library('bokeh-' + target, portable_sources,
    c_args: ['-DBOKEH_LANES=' + lanes, '-DBOKEH_TARGET=' + target],
    include_directories: core_includes,
    dependencies: glib_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach
foreach target, flags : wide_targets
  wide_libraries += static_library('bokeh-' + target, wide_sources, portable_sources, 'dof/prepass/kernels/wide.c',
    c_args: flags + ['-DBOKEH_TARGET=' + target, '-ffp-contract=fast'],
    include_directories: core_includes,
    dependencies: glib_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

core_library = static_library('bokeh-core',
  'aperture/aperture.c',
  'aperture/designed-tables.c',
  'aperture/image.c',
  'aperture/phased.c',
  'aperture/profile.c',
  'aperture/raster.c',
  'base/arena.c',
  'base/band.c',
  'base/linear.c',
  'base/rows.c',
  'base/stack.c',
  'base/transpose.c',
  'base/workers.c',
  'blur.c',
  'colour/component.c',
  'colour/curve.c',
  'colour/decode.c',
  'colour/encode.c',
  'colour/fixed16.c',
  'colour/fringe.c',
  'colour/grain.c',
  'colour/light.c',
  'colour/limit.c',
  'colour/noise.c',
  'colour/reduce.c',
  'colour/restore.c',
  'colour/surround.c',
  'colour/writer.c',
  'dof/blur/filter.c',
  'dof/blur/paint.c',
  'dof/blur/region.c',
  'dof/composite/composite.c',
  'dof/composite/occlusion.c',
  'dof/composite/schedule.c',
  'dof/dof.c',
  'dof/kernels.c',
  'dof/layers.c',
  'dof/plan.c',
  'dof/prepare/estimate.c',
  'dof/prepare/prepare.c',
  'dof/prepare/reduce.c',
  'dof/prepare/surfaces.c',
  'dof/prepass/classes.c',
  'dof/prepass/edges.c',
  'dof/prepass/kernels/c.c',
  'dof/prepass/kernels/cells.c',
  'dof/prepass/kernels/orc.c',
  'dof/prepass/prepass.c',
  'map/autofocus.c',
  'map/blobs.c',
  'map/colormap-inverse.c',
  'map/colormaps.c',
  'map/defocus.c',
  'map/farthest.c',
  'map/flicker.c',
  'map/gradient.c',
  'map/guide.c',
  'map/holes.c',
  'map/map.c',
  'map/motion.c',
  'map/people.c',
  'map/instances.c',
  'map/smoothing.c',
  'map/source.c',
  'map/staircase.c',
  'map/stretch.c',
  'map/subject.c',
  'map/survey.c',
  'map/tracker.c',
  'methods/cat-eye-plan.c',
  'methods/cat-eye.c',
  'methods/fft-filter.c',
  'methods/fft.c',
  'methods/geometry.c',
  'methods/hexgrid.c',
  'methods/prefix/cache.c',
  'methods/prefix/columns.c',
  'methods/prefix/fixed-point.c',
  'methods/prefix/formula.c',
  'methods/prefix/gather.c',
  'methods/prefix/hard-discs.c',
  'methods/prefix/polygons.c',
  'methods/prefix/ramps.c',
  'methods/prefix/tables.c',
  'methods/prefix/varying.c',
  'methods/route.c',
  'methods/separable/factors.c',
  'methods/separable/fir.c',
  'methods/separable/iir.c',
  'methods/separable/poles.c',
  'methods/shear.c',
  'methods/stairs.c',
  'resample/padding.c',
  'resample/resample.c',
  'resample/taps.c',
  'simd/kernels.c',
  'uniform/borders.c',
  'uniform/mask.c',
  'uniform/matte.c',
  'uniform/uniform.c',
  'view.c',
  'working/doubling.c',
  'working/downsample.c',
  'working/finder.c',
  'working/grain.c',
  'working/halve.c',
  'working/kernels.c',
  'working/lights.c',
  'working/scatter.c',
  'working/sprites.c',
  'working/upsample.c',
  'working/working.c',
  kernel_sources,
  c_args: core_args,
  link_with: wide_libraries,
  dependencies: [glib_dep, math_dep, orc_programs_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

core_dep = declare_dependency(
  link_with: core_library,
  include_directories: core_includes,
  dependencies: [glib_dep, math_dep],
)

design_tool = executable('bokeh-design', 'tools/design.c', 'tools/fit-poles.c', 'tools/fit-set.c', 'tools/minimise.c',
  dependencies: core_dep,
  build_by_default: not meson.is_subproject(),
)
