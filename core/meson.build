core_includes = include_directories('.')
core_args = []

kernel_sources = files('simd/c/plain.c', 'simd/orc/programs.c')
foreach family : kernel_families
  kernel_sources += files('simd/c' / family + '.c', 'simd/orc' / family + '.c')
endforeach

# The wide kernels: one source, compiled for each x86 target and chosen at run time.
wide_sources = files('simd/wide/wide.c', 'simd/wide/discs.c')
foreach family : kernel_families
  wide_sources += files('simd/wide' / family + '.c')
endforeach
wide_targets = {
  'avx2': ['-DBOKEH_LANES=8', '-mavx2', '-mfma'],
  'avx512': ['-DBOKEH_LANES=16', '-mavx512f', '-mavx512bw', '-mfma'],
}
have_wide = (host_machine.cpu_family() == 'x86_64'
  and cc.has_header_symbol('stddef.h', 'size_t',
    prefix: '#if !__has_builtin (__builtin_shufflevector)\n#error\n#endif'))

wide_libraries = []
if have_wide
  core_args += '-DBOKEH_HAVE_WIDE_KERNELS'
  foreach target, flags : wide_targets
    wide_libraries += static_library('bokeh-' + target, wide_sources,
      c_args: flags + ['-DBOKEH_TARGET=' + target, '-ffp-contract=fast'],
      include_directories: core_includes,
      dependencies: glib_dep,
      gnu_symbol_visibility: 'hidden',
      pic: true,
    )
  endforeach
endif

core_library = static_library('bokeh-core',
  'aperture/aperture.c',
  'aperture/raster.c',
  'aperture/stencil.c',
  'base/arena.c',
  'base/band.c',
  'base/rows.c',
  'base/transpose.c',
  'base/workers.c',
  'blur.c',
  'colour/component.c',
  'colour/curve.c',
  'colour/decode.c',
  'colour/encode.c',
  'colour/light.c',
  'colour/narrow.c',
  'colour/restore.c',
  'colour/writer.c',
  'depth/autofocus.c',
  'depth/chunk.c',
  'depth/field.c',
  'depth/fill.c',
  'depth/gradient.c',
  'depth/holes.c',
  'depth/ladder.c',
  'depth/layer.c',
  'depth/looks.c',
  'depth/map.c',
  'depth/mask.c',
  'depth/patches.c',
  'depth/pyramid.c',
  'depth/sharp.c',
  'depth/sifter.c',
  'depth/smoothing.c',
  'depth/source.c',
  'depth/stack.c',
  'depth/stretch.c',
  'depth/strips.c',
  'depth/veil.c',
  'depth/view.c',
  'depth/windows.c',
  'fft/fft.c',
  'fft/tiles.c',
  'hexgrid/hexgrid.c',
  'hexgrid/shear.c',
  'plan/borders.c',
  'plan/geometry.c',
  'plan/route.c',
  'prefix/columns.c',
  'prefix/fixed-point.c',
  'prefix/gather.c',
  'prefix/hard-discs.c',
  'prefix/polygons.c',
  'prefix/ramps.c',
  'prefix/recipe.c',
  'prefix/tables.c',
  'resample/resample.c',
  'resample/taps.c',
  'separable/designed-tables.c',
  'separable/factors.c',
  'separable/fir.c',
  'separable/iir.c',
  'separable/linear.c',
  'separable/phased.c',
  'separable/poles.c',
  'separable/profile.c',
  'simd/kernels.c',
  'stairs/stairs.c',
  'uniform.c',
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
