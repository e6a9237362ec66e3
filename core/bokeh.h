/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The lens blur, free of GStreamer types. Internal to the project and not installed.
 *
 * A BokehBlur serves one stream of pictures in one format. It owns its plan, scratch memory and
 * threads, and keeps no pointer to its arguments. Calls on one BokehBlur must not overlap;
 * separate ones are independent. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define BOKEH_ERROR (bokeh_error_quark ())
GQuark bokeh_error_quark (void);

typedef enum {
  BOKEH_ERROR_NO_MEMORY,
  BOKEH_ERROR_NO_THREAD,
  BOKEH_ERROR_SETTINGS,
} BokehError;

/* Settings. Editors store the enum values in their projects: never renumber one. */

typedef enum {
  BOKEH_QUALITY_FAST = 0,
  BOKEH_QUALITY_GOOD = 1,
  BOKEH_QUALITY_EXACT = 2,
  BOKEH_QUALITY_FINE = 3,
} BokehQuality;

typedef enum {
  BOKEH_SHAPE_DISC = 0,
  BOKEH_SHAPE_HEXAGON = 1,
  BOKEH_SHAPE_OCTAGON = 2,
  BOKEH_SHAPE_POLYGON = 3,
  BOKEH_SHAPE_BOX = 4,
  BOKEH_SHAPE_RING = 5,
  BOKEH_SHAPE_SOFT_DISC = 6,
  BOKEH_SHAPE_GAUSSIAN = 7,
  BOKEH_SHAPE_AIRY = 8,
  BOKEH_SHAPE_PROFILE = 9,
  BOKEH_SHAPE_IMAGE = 10,
} BokehShape;

typedef enum {
  BOKEH_METHOD_AUTO = 0,
  BOKEH_METHOD_STRIPS = 1,
  BOKEH_METHOD_RECTANGLES = 2,
  BOKEH_METHOD_HYBRID = 3,
  BOKEH_METHOD_OCTAGON_STRIPS = 4,
  BOKEH_METHOD_RAMPS = 5,
  BOKEH_METHOD_DIAGONALS = 6,
  BOKEH_METHOD_HEX_GRID = 7,
  BOKEH_METHOD_FIR = 8,
  BOKEH_METHOD_IIR = 9,
  BOKEH_METHOD_FFT = 10,
} BokehMethod;

#define BOKEH_MAX_RADIUS 256
#define BOKEH_MAX_BLADES 16
#define BOKEH_MAX_DISC_COMPONENTS 6

/* A picture of an aperture. It never changes, so streams may share one. */
typedef struct BokehApertureImage BokehApertureImage;

#define BOKEH_MAX_APERTURE_IMAGE_SIZE 4096

/* From rows of 16-bit alpha, red, green and blue. Fails if it lets no light through. */
BokehApertureImage *bokeh_aperture_image_new (
    const guint8 *argb64, gssize stride, int width, int height, GError **error);
void bokeh_aperture_image_free (BokehApertureImage *aperture_image);

typedef enum {
  BOKEH_DEPTH_DISPARITY = 0,
  BOKEH_DEPTH_DISTANCE = 1,
  BOKEH_DEPTH_MASK = 2,
  BOKEH_DEPTH_RADIUS = 3,
} BokehDepthMode;

typedef enum {
  BOKEH_SPREAD_LENS = 0,
  BOKEH_SPREAD_SCATTER = 1,
  BOKEH_SPREAD_GATHER = 2,
} BokehSpread;

typedef enum {
  BOKEH_SOURCE_PAD = 0,
  BOKEH_SOURCE_ALPHA = 1,
  BOKEH_SOURCE_LINEAR = 2,
  BOKEH_SOURCE_RADIAL = 3,
} BokehDepthSource;

typedef enum {
  BOKEH_VIEW_RESULT = 0,
  BOKEH_VIEW_FOCUS = 1,
  BOKEH_VIEW_DEPTH = 2,
} BokehView;

typedef enum {
  BOKEH_ENCODING_AUTO = 0,
  BOKEH_ENCODING_GREY = 1,
  BOKEH_ENCODING_ALPHA = 2,
  BOKEH_ENCODING_INFERNO = 3,
  BOKEH_ENCODING_MAGMA = 4,
  BOKEH_ENCODING_PLASMA = 5,
  BOKEH_ENCODING_VIRIDIS = 6,
  BOKEH_ENCODING_TURBO = 7,
  BOKEH_ENCODING_SPECTRAL = 8,
} BokehEncoding;

typedef enum {
  BOKEH_BORDER_INSIDE = 0,
  BOKEH_BORDER_EXTEND = 1,
} BokehBorder;

typedef enum {
  BOKEH_FOCUS_ON_POINT = 0,
  BOKEH_FOCUS_ON_SUBJECT = 1,
  BOKEH_FOCUS_ON_TRACKED = 2,
} BokehFocusOn;

typedef enum {
  BOKEH_CLIPPED_HOLE = 0,
  BOKEH_CLIPPED_FAR = 1,
} BokehClipped;

typedef enum {
  BOKEH_RADIUS_LARGEST = 0,
  BOKEH_RADIUS_BACKGROUND = 1,
} BokehRadiusMode;

/* Each field means what the element's property of the same name does. */
typedef struct {
  double radius;
  BokehRadiusMode radius_mode;
  guint reference_height;
  BokehQuality quality;
  gboolean linear_light;
  double highlight_gain;
  double highlight_threshold;
  double highlight_limit;
  guint n_threads;

  BokehShape shape; /* This is the property `kernel`. */
  BokehMethod method;
  guint blades;
  double roundness;
  double rotation;
  double aspect;
  guint components;
  GBytes *profile;                          /* It holds doubles, and may be NULL. */
  const BokehApertureImage *aperture_image; /* BOKEH_SHAPE_IMAGE needs it. */

  /* Every picture comes with a map. That counts only if the source is the pad. */
  gboolean has_map;
  BokehDepthSource depth_source;
  BokehView view;
  BokehDepthMode depth_mode;
  BokehEncoding depth_encoding;
  BokehSpread spread;
  double focus, focus_distance, focus_range;
  gboolean autofocus;
  BokehFocusOn focus_on;
  gboolean focus_lock;
  double focus_x, focus_y, focus_time;
  double focus_angle, focus_falloff;
  double depth_scale;
  BokehClipped depth_clipped;
  gboolean depth_invert;
  double depth_black, depth_white;
  gboolean depth_refine;
  double depth_smoothing;

  double highlight_size;
  double f_stop, focal_length, sensor_width;
  double near_amount, far_amount;
  double cat_eye, fringe, grain;
  gboolean grain_match;
  BokehBorder border;
} BokehSettings;

/* Whether the radius differs from pixel to pixel, as it does not with a mask or without a map. */
gboolean bokeh_settings_follow_map (const BokehSettings *settings);

/* Why the method acts as BOKEH_METHOD_AUTO. */
typedef enum {
  BOKEH_FALLBACK_NONE,
  BOKEH_FALLBACK_SHAPE,   /* The method cannot make the shape. */
  BOKEH_FALLBACK_MAP,     /* It cannot vary the radius from pixel to pixel. */
  BOKEH_FALLBACK_CAT_EYE, /* It cannot make cat's eyes. */
} BokehFallback;

/* Tells why the settings' method cannot be used, if it cannot. */
BokehFallback bokeh_settings_find_fallback (const BokehSettings *settings);

/* Whether the shape has the profile that it needs, if any. */
gboolean bokeh_settings_check (const BokehSettings *settings, GError **error);

/* Formats */

#define BOKEH_MAX_SIZE 16384
#define BOKEH_MAX_PLANES 4

typedef enum {
  BOKEH_MODEL_GREY,
  BOKEH_MODEL_RGB,
  BOKEH_MODEL_YUV,
} BokehModel;

/* Where the samples of one component lie in the rows of a plane. */
typedef struct {
  int plane;
  int offset;       /* This many bytes come before the first sample. */
  int step;         /* Samples are this many bytes apart. */
  int bytes;        /* A sample has 1 byte, or 2 in native order. */
  int shift, depth; /* The code is `depth` bits, from bit `shift` on. */
  int sub_x, sub_y; /* These are the base-2 logarithms of the subsampling. */
} BokehComponent;

/* A transfer function between 0..1 and 0..1. `id` is passed back to both directions. */
typedef struct {
  double (*to_linear) (int id, double coded);
  double (*to_coded) (int id, double linear);
  int id;
} BokehTransfer;

/* Describes a picture: a whole frame, or one field of it. */
typedef struct {
  int width, height;
  /* The whole frame has this many rows, and a radius is measured in them. */
  int frame_height;
  /* Each row of the picture stands for this many of the frame: 1, or 2 in a field. */
  int row_height;
  int first_row; /* Row 0 is this row of the frame. */
  /* This is the width over the height of a pixel of the frame. */
  double pixel_aspect;

  BokehModel model;
  gboolean has_alpha;
  /* The one or three colours come first, and then any alpha. */
  BokehComponent components[BOKEH_MAX_PLANES];

  gboolean full_range;
  double kr, kb; /* These are the weights of red and blue in luma. */
  /* The first chroma sample lies here, in pixels. */
  double chroma_x, chroma_y;
  BokehTransfer transfer;
} BokehFormat;

/* Bytes that a row of `plane` needs. */
gsize bokeh_format_row_bytes (const BokehFormat *format, int plane);

/* The memory of a picture: planes, or else a callback that any thread may call. The callback
 * fills a line (for an input) or consumes it (for an output). A line is the single plane of the
 * format, and holds subsampled components on the rows that start their block. */
typedef struct {
  guint8 *planes[BOKEH_MAX_PLANES];
  gssize strides[BOKEH_MAX_PLANES];

  void (*convert_line) (gpointer user_data, int y, guint8 *line);
  gpointer user_data;
} BokehPicture;

/* How a picture's axes map to those of its map. They swap first, and then the map's own are
 * reversed. */
typedef struct {
  gboolean transposes, flips_x, flips_y;
} BokehTurn;

/* The part of a stereo frame that one view has. */
typedef enum {
  BOKEH_WHOLE,
  BOKEH_LEFT_HALF,
  BOKEH_RIGHT_HALF,
  BOKEH_TOP_HALF,
  BOKEH_BOTTOM_HALF,
} BokehHalf;

/* A mask of people, from 0 to 65535. If `codes` is NULL, there is none. */
typedef struct {
  const guint16 *codes;
  gssize stride; /* Rows are this many codes apart. */
  int width, height;
} BokehMask;

/* A depth map or mask, of any size. Its format's transfer is not used. */
typedef struct {
  BokehFormat format;
  BokehPicture picture;
  /* Maps with the same origin have one format and encoding, which is then detected only once. */
  guint origin;
  BokehTurn turn;
  BokehHalf half; /* This part of the turned map lies over the picture. */
  /* It lies as the picture does, however the map is turned. */
  BokehMask people;
} BokehMap;

/* What looks wrong about a map's values. */
typedef enum {
  BOKEH_MAP_WARNING_NONE,
  BOKEH_MAP_WARNING_COLOURS, /* It has colours that fit no known colormap. */
  /* Its format cannot hold the encoding that was asked for. */
  BOKEH_MAP_WARNING_NO_SUCH_ENCODING,
  /* It uses only a small part of its codes. */
  BOKEH_MAP_WARNING_NARROW_RANGE,
  /* It holds only the codes 0 and 1, as a mask of labels does. */
  BOKEH_MAP_WARNING_ZERO_AND_ONE,
} BokehMapWarning;

typedef struct {
  BokehEncoding encoding; /* This is what was found, and never auto. */
  BokehMapWarning warning;
  double largest; /* With a warning, this is the map's largest value. */
} BokehMapReading;

/* Vector levels */

typedef enum {
  BOKEH_SIMD_C,
  BOKEH_SIMD_ORC,
  BOKEH_SIMD_NEON,
  BOKEH_SIMD_SSE4,
  BOKEH_SIMD_AVX2,
  BOKEH_SIMD_AVX512,
  BOKEH_N_SIMD_LEVELS,
} BokehSimd;

const char *bokeh_simd_name (BokehSimd level);

/* The widest level that this build and CPU run, capped by the BOKEH_SIMD variable. */
gboolean bokeh_simd_choose (BokehSimd *level, GError **error);

/* The blur */

typedef struct BokehBlur BokehBlur;

typedef struct {
  gsize bytes;       /* This much scratch memory is held now. */
  gsize allocations; /* This many blocks have been taken from the heap. */
} BokehUsage;

typedef struct {
  /* This much time has passed since the picture before. Autofocus glides by it. */
  double seconds;
  guint64 timestamp; /* It seeds the grain, and may be in any unit. */
} BokehMoment;

BokehBlur *bokeh_blur_new (const BokehFormat *format, BokehSimd level, GError **error);
void bokeh_blur_free (BokehBlur *blur);

/* Plans for `settings`. Must have succeeded before bokeh_blur_process(). */
gboolean bokeh_blur_configure (BokehBlur *blur, const BokehSettings *settings, GError **error);

/* The plan in words: its methods, scales and slices, the vector level and the threads, and why
 * anything fell back. Free it with g_free(). */
char *bokeh_blur_describe (const BokehBlur *blur);

/* Whether a picture comes out of these settings as it went in, so that the blur can be skipped. */
gboolean bokeh_settings_change_nothing (const BokehSettings *settings);

/* `in` and `out` must not overlap. `map` is NULL unless the settings have one. Allocates only
 * while a plan is new. */
gboolean bokeh_blur_process (BokehBlur *blur, const BokehPicture *in, const BokehMap *map,
    BokehMoment moment, const BokehPicture *out, GError **error);

/* Drops what smoothing and autofocus remember of earlier maps. */
void bokeh_blur_forget (BokehBlur *blur);

/* What autofocus chose for the last picture, in the depth mode's unit. FALSE if it had no say. */
gboolean bokeh_blur_get_autofocus (const BokehBlur *blur, double *focus);

/* What a user has made of the focus. It outlives a change of the picture's or the map's size. All
 * zeros says nothing. */
typedef struct {
  gboolean has_autofocused;
  BokehDepthMode mode;
  double value; /* The map's value that is in focus, which a lock holds. */

  gboolean is_tracking;
  double start_x, start_y; /* The focus point that tracking set out from, from 0 to 1. */
  double x, y;             /* Where the tracked thing has moved to since. */
} BokehFocusState;

BokehFocusState bokeh_blur_save_focus (const BokehBlur *blur);
/* For a blur that has processed no picture yet. */
void bokeh_blur_restore_focus (BokehBlur *blur, const BokehFocusState *state);

/* How the last map was read. */
BokehMapReading bokeh_blur_get_reading (const BokehBlur *blur);

/* The grain that the last picture got, as a standard deviation in 8-bit codes. */
double bokeh_blur_get_grain (const BokehBlur *blur);

BokehUsage bokeh_blur_get_usage (const BokehBlur *blur);

G_END_DECLS
