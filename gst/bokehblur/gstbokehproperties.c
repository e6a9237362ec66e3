/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/gstbokehproperties.h"

#include "common/gstbokehenums.h"

#include <math.h>

#define LIVE (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define KEYFRAMED (LIVE | GST_PARAM_CONTROLLABLE)
#define FIELD(name) G_STRUCT_OFFSET (GstBokehProperties, name)

enum {
  PROP_0,
  PROP_RADIUS,
  PROP_REFERENCE_HEIGHT,
  PROP_QUALITY,
  PROP_LINEAR_LIGHT,
  PROP_HIGHLIGHT_GAIN,
  PROP_HIGHLIGHT_THRESHOLD,
  PROP_HIGHLIGHT_LIMIT,
  PROP_N_THREADS,
  PROP_KERNEL,
  PROP_METHOD,
  PROP_BLADES,
  PROP_ROUNDNESS,
  PROP_ROTATION,
  PROP_ASPECT,
  PROP_COMPONENTS,
  PROP_PROFILE,
  PROP_APERTURE_LOCATION,
  PROP_FOCUS,
  PROP_FOCUS_DISTANCE,
  PROP_FOCUS_RANGE,
  PROP_AUTOFOCUS,
  PROP_FOCUS_ON,
  PROP_FOCUS_LOCK,
  PROP_FOCUS_X,
  PROP_FOCUS_Y,
  PROP_FOCUS_TIME,
  PROP_FOCUS_ANGLE,
  PROP_FOCUS_FALLOFF,
  PROP_CURRENT_FOCUS,
  PROP_DEPTH_SOURCE,
  PROP_VIEW,
  PROP_DEPTH_MODE,
  PROP_DEPTH_ENCODING,
  PROP_SPREAD,
  PROP_DEPTH_SCALE,
  PROP_DEPTH_CLIPPED,
  PROP_DEPTH_INVERT,
  PROP_DEPTH_BLACK,
  PROP_DEPTH_WHITE,
  PROP_DEPTH_REFINE,
  PROP_DEPTH_SMOOTHING,
  PROP_DEPTH_TIMEOUT,
  PROP_HIGHLIGHT_SIZE,
  PROP_F_STOP,
  PROP_FOCAL_LENGTH,
  PROP_SENSOR_WIDTH,
  PROP_NEAR_AMOUNT,
  PROP_FAR_AMOUNT,
  PROP_CAT_EYE,
  PROP_FRINGE,
  PROP_GRAIN,
  PROP_BORDER,
  PROP_RADIUS_MODE,
  PROP_GRAIN_MATCH,
  N_PROPERTIES
};

/* Where each property's value is kept. */
static const glong offsets[N_PROPERTIES] = {
  [PROP_RADIUS] = FIELD (settings.radius),
  [PROP_REFERENCE_HEIGHT] = FIELD (settings.reference_height),
  [PROP_QUALITY] = FIELD (settings.quality),
  [PROP_LINEAR_LIGHT] = FIELD (settings.linear_light),
  [PROP_HIGHLIGHT_GAIN] = FIELD (settings.highlight_gain),
  [PROP_HIGHLIGHT_THRESHOLD] = FIELD (settings.highlight_threshold),
  [PROP_HIGHLIGHT_LIMIT] = FIELD (settings.highlight_limit),
  [PROP_N_THREADS] = FIELD (settings.n_threads),
  [PROP_KERNEL] = FIELD (settings.shape),
  [PROP_METHOD] = FIELD (settings.method),
  [PROP_BLADES] = FIELD (settings.blades),
  [PROP_ROUNDNESS] = FIELD (settings.roundness),
  [PROP_ROTATION] = FIELD (settings.rotation),
  [PROP_ASPECT] = FIELD (settings.aspect),
  [PROP_COMPONENTS] = FIELD (settings.components),
  [PROP_PROFILE] = FIELD (settings.profile),
  [PROP_APERTURE_LOCATION] = FIELD (aperture_location),
  [PROP_FOCUS] = FIELD (settings.focus),
  [PROP_FOCUS_DISTANCE] = FIELD (settings.focus_distance),
  [PROP_FOCUS_RANGE] = FIELD (settings.focus_range),
  [PROP_AUTOFOCUS] = FIELD (settings.autofocus),
  [PROP_FOCUS_ON] = FIELD (settings.focus_on),
  [PROP_FOCUS_LOCK] = FIELD (settings.focus_lock),
  [PROP_FOCUS_X] = FIELD (settings.focus_x),
  [PROP_FOCUS_Y] = FIELD (settings.focus_y),
  [PROP_FOCUS_TIME] = FIELD (settings.focus_time),
  [PROP_FOCUS_ANGLE] = FIELD (settings.focus_angle),
  [PROP_FOCUS_FALLOFF] = FIELD (settings.focus_falloff),
  [PROP_CURRENT_FOCUS] = FIELD (current_focus),
  [PROP_DEPTH_SOURCE] = FIELD (settings.depth_source),
  [PROP_VIEW] = FIELD (settings.view),
  [PROP_DEPTH_MODE] = FIELD (settings.depth_mode),
  [PROP_DEPTH_ENCODING] = FIELD (settings.depth_encoding),
  [PROP_SPREAD] = FIELD (settings.spread),
  [PROP_DEPTH_SCALE] = FIELD (settings.depth_scale),
  [PROP_DEPTH_CLIPPED] = FIELD (settings.depth_clipped),
  [PROP_DEPTH_INVERT] = FIELD (settings.depth_invert),
  [PROP_DEPTH_BLACK] = FIELD (settings.depth_black),
  [PROP_DEPTH_WHITE] = FIELD (settings.depth_white),
  [PROP_DEPTH_REFINE] = FIELD (settings.depth_refine),
  [PROP_DEPTH_SMOOTHING] = FIELD (settings.depth_smoothing),
  [PROP_DEPTH_TIMEOUT] = FIELD (depth_timeout),
  [PROP_HIGHLIGHT_SIZE] = FIELD (settings.highlight_size),
  [PROP_F_STOP] = FIELD (settings.f_stop),
  [PROP_FOCAL_LENGTH] = FIELD (settings.focal_length),
  [PROP_SENSOR_WIDTH] = FIELD (settings.sensor_width),
  [PROP_NEAR_AMOUNT] = FIELD (settings.near_amount),
  [PROP_FAR_AMOUNT] = FIELD (settings.far_amount),
  [PROP_CAT_EYE] = FIELD (settings.cat_eye),
  [PROP_FRINGE] = FIELD (settings.fringe),
  [PROP_GRAIN] = FIELD (settings.grain),
  [PROP_BORDER] = FIELD (settings.border),
  [PROP_RADIUS_MODE] = FIELD (settings.radius_mode),
  [PROP_GRAIN_MATCH] = FIELD (settings.grain_match),
};

static const GEnumValue shapes[] = {
  { BOKEH_SHAPE_DISC, "Disc", "disc" },
  { BOKEH_SHAPE_HEXAGON, "Hexagon", "hexagon" },
  { BOKEH_SHAPE_OCTAGON, "Octagon", "octagon" },
  { BOKEH_SHAPE_POLYGON, "Polygon with any number of blades", "polygon" },
  { BOKEH_SHAPE_BOX, "Square", "box" },
  { BOKEH_SHAPE_RING, "Ring, as from a mirror lens", "ring" },
  { BOKEH_SHAPE_SOFT_DISC, "Disc with a soft rim, from phased Gaussians", "soft-disc" },
  { BOKEH_SHAPE_GAUSSIAN, "Gaussian", "gaussian" },
  { BOKEH_SHAPE_AIRY, "Airy diffraction pattern", "airy" },
  { BOKEH_SHAPE_PROFILE, "Round, following the profile property", "profile" },
  { BOKEH_SHAPE_IMAGE, "The picture at aperture-location", "image" },
  { 0, NULL, NULL },
};

static const GEnumValue methods[] = {
  { BOKEH_METHOD_AUTO, "The fastest that gives the antialiased shape", "auto" },
  { BOKEH_METHOD_STRIPS, "Hard-edged disc from strips", "strips" },
  { BOKEH_METHOD_RECTANGLES, "Hard-edged disc from a summed-area table", "rectangles" },
  { BOKEH_METHOD_HYBRID, "Hard-edged disc from a box and stripes", "hybrid" },
  { BOKEH_METHOD_OCTAGON_STRIPS, "Hard-edged disc from an octagon and stripes", "octagon-strips" },
  { BOKEH_METHOD_RAMPS, "Disc with a rim of linear gradations", "ramps" },
  { BOKEH_METHOD_DIAGONALS, "Upright octagon at constant cost", "diagonals" },
  { BOKEH_METHOD_HEX_GRID, "Hexagon or disc on a hexagonal grid", "hex-grid" },
  { BOKEH_METHOD_FIR, "Phased Gaussians as separable taps", "fir" },
  { BOKEH_METHOD_IIR, "Phased Gaussians as recursive filters, at constant cost", "iir" },
  { BOKEH_METHOD_FFT, "Any kernel, by Fourier transform", "fft" },
  { 0, NULL, NULL },
};

static const GEnumValue depth_modes[] = {
  { BOKEH_DEPTH_DISPARITY, "Disparity: white is near", "disparity" },
  { BOKEH_DEPTH_DISTANCE, "Distance, in units of depth-scale", "distance" },
  { BOKEH_DEPTH_MASK, "Mask: white is the sharp subject", "mask" },
  { BOKEH_DEPTH_RADIUS, "Radius: white is fully blurred", "radius" },
  { 0, NULL, NULL },
};

static const GEnumValue depth_encodings[] = {
  { BOKEH_ENCODING_AUTO, "Grey, a known colormap, or for a mask a cut-out's alpha", "auto" },
  { BOKEH_ENCODING_GREY, "Luma, or green", "grey" },
  { BOKEH_ENCODING_ALPHA, "Alpha", "alpha" },
  { BOKEH_ENCODING_INFERNO, "The inferno colormap", "inferno" },
  { BOKEH_ENCODING_MAGMA, "The magma colormap", "magma" },
  { BOKEH_ENCODING_PLASMA, "The plasma colormap", "plasma" },
  { BOKEH_ENCODING_VIRIDIS, "The viridis colormap", "viridis" },
  { BOKEH_ENCODING_TURBO, "The turbo colormap", "turbo" },
  { BOKEH_ENCODING_SPECTRAL, "The spectral colormap, from blue to red", "spectral" },
  { 0, NULL, NULL },
};

static const GEnumValue spreads[] = {
  { BOKEH_SPREAD_LENS, "Lens: near things cover far ones", "lens" },
  { BOKEH_SPREAD_SCATTER, "Scatter: each pixel spreads by its own radius", "scatter" },
  { BOKEH_SPREAD_GATHER, "Gather: each pixel collects by its own radius", "gather" },
  { 0, NULL, NULL },
};

static const GEnumValue depth_sources[] = {
  { BOKEH_SOURCE_PAD, "The depth pad, if it is linked", "pad" },
  { BOKEH_SOURCE_ALPHA, "The video's alpha channel", "alpha" },
  { BOKEH_SOURCE_LINEAR, "Tilt-shift: a sharp band", "linear" },
  { BOKEH_SOURCE_RADIAL, "Spot: a sharp circle", "radial" },
  { 0, NULL, NULL },
};

static const GEnumValue borders[] = {
  { BOKEH_BORDER_INSIDE, "Only what is inside the frame counts", "inside" },
  { BOKEH_BORDER_EXTEND, "The edge pixels continue outwards", "extend" },
  { 0, NULL, NULL },
};

static const GEnumValue clippings[] = {
  { BOKEH_CLIPPED_HOLE, "No reading, as from a sensor", "hole" },
  { BOKEH_CLIPPED_FAR, "Infinitely far, as from a renderer", "far" },
  { 0, NULL, NULL },
};

static const GEnumValue radius_modes[] = {
  { BOKEH_RADIUS_LARGEST, "The largest that the map's range allows", "largest" },
  { BOKEH_RADIUS_BACKGROUND, "That of the farthest things, wherever the focus is", "background" },
  { 0, NULL, NULL },
};

const char *
gst_bokeh_shape_nick (BokehShape shape)
{
  return shapes[shape].value_nick;
}

const char *
gst_bokeh_method_nick (BokehMethod method)
{
  return methods[method].value_nick;
}

static void
install_blur (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_RADIUS,
      g_param_spec_double ("radius", "Radius",
          "Radius of the blur in pixels, measured vertically; with a map, of the largest blur "
          "(0 = passthrough)",
          0, BOKEH_MAX_RADIUS, 16, KEYFRAMED));
  g_object_class_install_property (klass, PROP_RADIUS_MODE,
      g_param_spec_enum ("radius-mode", "Radius mode",
          "With a depth map, which blur the radius sets",
          gst_bokeh_enum_register ("GstBokehBlurRadiusMode", radius_modes), BOKEH_RADIUS_LARGEST,
          LIVE));
  g_object_class_install_property (klass, PROP_REFERENCE_HEIGHT,
      g_param_spec_uint ("reference-height", "Reference height",
          "The frame height that the radius is meant for; it scales with the real height, up to "
          "512 pixels (0 = no scaling)",
          0, BOKEH_MAX_SIZE, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_QUALITY,
      g_param_spec_enum ("quality", "Quality", "How far the picture may be reduced for the blur",
          gst_bokeh_enum_register ("GstBokehBlurQuality", gst_bokeh_qualities), BOKEH_QUALITY_GOOD,
          LIVE));
  g_object_class_install_property (klass, PROP_LINEAR_LIGHT,
      g_param_spec_boolean ("linear-light", "Linear light",
          "Blur light, as a lens does, and not coded values, which is cheaper and duller", TRUE,
          LIVE));
  g_object_class_install_property (klass, PROP_HIGHLIGHT_GAIN,
      g_param_spec_double ("highlight-gain", "Highlight gain (stops)",
          "Stops of light given back to clipped highlights before the blur", 0, 10, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_HIGHLIGHT_THRESHOLD,
      g_param_spec_double ("highlight-threshold", "Highlight threshold",
          "Coded value at which the highlight gain starts; it is complete at white", 0, 1, 0.8,
          KEYFRAMED));
  g_object_class_install_property (klass, PROP_HIGHLIGHT_LIMIT,
      g_param_spec_double ("highlight-limit", "Highlight limit",
          "The gain adds at most this share of the light that the neighbourhood has room for (0 = "
          "no limit)",
          0, 1, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Largest number of threads to use (0 = one for each core)", 0, G_MAXINT, 0, KEYFRAMED));
}

static void
install_aperture (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_KERNEL,
      g_param_spec_enum ("kernel", "Shape", "The shape that a point of light takes",
          gst_bokeh_enum_register ("GstBokehBlurKernel", shapes), BOKEH_SHAPE_DISC, LIVE));
  g_object_class_install_property (klass, PROP_METHOD,
      g_param_spec_enum ("method", "Method",
          "How the shape is computed; one that cannot make it acts as auto",
          gst_bokeh_enum_register ("GstBokehBlurMethod", methods), BOKEH_METHOD_AUTO, LIVE));
  g_object_class_install_property (klass, PROP_BLADES,
      g_param_spec_uint ("blades", "Polygon blades", "Corners of the polygon kernel", 3,
          BOKEH_MAX_BLADES, 5, KEYFRAMED));
  g_object_class_install_property (klass, PROP_ROUNDNESS,
      g_param_spec_double ("roundness", "Polygon roundness",
          "How far a polygon's sides bow out to the circle", 0, 1, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_ROTATION,
      g_param_spec_double ("rotation", "Shape rotation",
          "Degrees clockwise; at 0 a polygon's corner points right", -180, 180, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_ASPECT,
      g_param_spec_double ("aspect", "Shape aspect",
          "Width of the shape over its height (0.5 = an anamorphic oval)", 0.25, 4, 1, KEYFRAMED));
  g_object_class_install_property (klass, PROP_COMPONENTS,
      g_param_spec_uint ("components", "Soft disc components",
          "Phased Gaussians in the soft-disc kernel; more ripple less", 1,
          BOKEH_MAX_DISC_COMPONENTS, 5, KEYFRAMED));
  g_object_class_install_property (klass, PROP_PROFILE,
      gst_param_spec_array ("profile", "Profile",
          "Brightness of the profile kernel at equal steps from centre to rim, such as "
          "<0.5,0.6,1.0>",
          g_param_spec_double ("brightness", "Brightness", "At one step", -INFINITY, INFINITY, 0,
              G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS),
          LIVE));
  g_object_class_install_property (klass, PROP_APERTURE_LOCATION,
      g_param_spec_string ("aperture-location", "Aperture picture",
          "File for the image kernel: white lets light through, and its longer side spans twice "
          "the radius",
          NULL, LIVE));
}

static void
install_focus (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_FOCUS,
      g_param_spec_double ("focus", "Focus",
          "With depth-mode=disparity, the map value that is sharp: 1 is nearest, 0 farthest", 0, 1,
          1, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCUS_DISTANCE,
      g_param_spec_double ("focus-distance", "Focus distance (m)",
          "With depth-mode=distance, the distance that is sharp, in metres", 0.05, 100, 1,
          KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCUS_RANGE,
      g_param_spec_double ("focus-range", "Focus range",
          "Widens the sharp zone on each side: in disparity, or in frame heights with "
          "depth-source=linear or radial",
          0, 1, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_AUTOFOCUS,
      g_param_spec_boolean ("autofocus", "Autofocus",
          "Focus on what the map shows at focus-x, focus-y, which a click on the video moves",
          FALSE, LIVE));
  g_object_class_install_property (klass, PROP_FOCUS_ON,
      g_param_spec_enum ("focus-on", "Focus on", "What autofocus looks at",
          gst_bokeh_enum_register ("GstBokehBlurFocusOn", gst_bokeh_focus_targets),
          BOKEH_FOCUS_ON_POINT, LIVE));
  g_object_class_install_property (klass, PROP_FOCUS_LOCK,
      g_param_spec_boolean ("focus-lock", "Focus lock",
          "Holds the focus that autofocus has reached", FALSE, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCUS_X,
      g_param_spec_double ("focus-x", "Focus X",
          "Point for autofocus, tilt-shift and spot, from the left edge (0) to the right (1)", 0, 1,
          0.5, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCUS_Y,
      g_param_spec_double ("focus-y", "Focus Y",
          "Point for autofocus, tilt-shift and spot, from the top edge (0) to the bottom (1)", 0, 1,
          0.5, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCUS_TIME,
      g_param_spec_double ("focus-time", "Autofocus time (s)",
          "Seconds that autofocus takes to glide", 0, 10, 0.3, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCUS_ANGLE,
      g_param_spec_double ("focus-angle", "Focus angle",
          "Degrees clockwise of the sharp band of depth-source=linear (0 = level)", -180, 180, 0,
          KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCUS_FALLOFF,
      g_param_spec_double ("focus-falloff", "Focus falloff",
          "With depth-source=linear or radial, frame heights from the edge of the sharp zone to "
          "the full radius",
          0, 4, 0.5, KEYFRAMED));
  g_object_class_install_property (klass, PROP_CURRENT_FOCUS,
      g_param_spec_double ("current-focus", "Current focus",
          "What is in focus now: a disparity, or metres", 0, G_MAXDOUBLE, 1,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
install_depth (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_DEPTH_SOURCE,
      g_param_spec_enum ("depth-source", "Depth source",
          "Where the map that decides what stays sharp comes from",
          gst_bokeh_enum_register ("GstBokehBlurDepthSource", depth_sources), BOKEH_SOURCE_PAD,
          LIVE));
  g_object_class_install_property (klass, PROP_VIEW,
      g_param_spec_enum ("view", "View",
          "Show the result, or a picture that helps to set the focus",
          gst_bokeh_enum_register ("GstBokehBlurView", gst_bokeh_views), BOKEH_VIEW_RESULT, LIVE));
  g_object_class_install_property (klass, PROP_DEPTH_MODE,
      g_param_spec_enum ("depth-mode", "Depth mode", "What the map holds",
          gst_bokeh_enum_register ("GstBokehBlurDepthMode", depth_modes), BOKEH_DEPTH_DISPARITY,
          LIVE));
  g_object_class_install_property (klass, PROP_DEPTH_ENCODING,
      g_param_spec_enum ("depth-encoding", "Depth encoding",
          "How the depth pad's pixels hold the map",
          gst_bokeh_enum_register ("GstBokehBlurDepthEncoding", depth_encodings),
          BOKEH_ENCODING_AUTO, LIVE));
  g_object_class_install_property (klass, PROP_SPREAD,
      g_param_spec_enum ("spread", "Spread", "How blurs of different sizes meet",
          gst_bokeh_enum_register ("GstBokehBlurSpread", spreads), BOKEH_SPREAD_LENS, LIVE));
  g_object_class_install_property (klass, PROP_DEPTH_SCALE,
      g_param_spec_double ("depth-scale", "Depth scale", "Metres for each unit of a distance map",
          1e-6, 100, 0.001, KEYFRAMED));
  g_object_class_install_property (klass, PROP_DEPTH_CLIPPED,
      g_param_spec_enum ("depth-clipped", "Clipped depth", "What 65535 is in a distance map",
          gst_bokeh_enum_register ("GstBokehBlurDepthClipped", clippings), BOKEH_CLIPPED_HOLE,
          LIVE));
  g_object_class_install_property (klass, PROP_DEPTH_INVERT,
      g_param_spec_boolean (
          "depth-invert", "Invert depth", "Swap black and white in the map", FALSE, LIVE));
  g_object_class_install_property (klass, PROP_DEPTH_BLACK,
      g_param_spec_double ("depth-black", "Depth black",
          "The stored map value that means 0, for maps that use part of the range", 0, 1, 0,
          KEYFRAMED));
  g_object_class_install_property (klass, PROP_DEPTH_WHITE,
      g_param_spec_double ("depth-white", "Depth white",
          "The stored map value that means 1, for maps that use part of the range", 0, 1, 1,
          KEYFRAMED));
  g_object_class_install_property (klass, PROP_DEPTH_REFINE,
      g_param_spec_boolean ("depth-refine", "Refine depth",
          "Let the picture decide where the map's edges lie, and mix both sides in the pixels "
          "there",
          TRUE, LIVE));
  g_object_class_install_property (klass, PROP_DEPTH_SMOOTHING,
      g_param_spec_double ("depth-smoothing", "Depth smoothing",
          "Calms a flickering map: the share of the previous one kept where the picture is still "
          "or the change is small",
          0, 0.99, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_DEPTH_TIMEOUT,
      g_param_spec_uint64 ("depth-timeout", "Depth timeout (ns)",
          "When live, nanoseconds past a frame's due time to wait for its map", 0, G_MAXINT64 / 2,
          40 * GST_MSECOND, KEYFRAMED));
}

static void
install_character (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_HIGHLIGHT_SIZE,
      g_param_spec_double ("highlight-size", "Highlight size",
          "Frame heights that a bright thing must be smaller than to get the highlight gain (0 = "
          "any size)",
          0, 1, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_F_STOP,
      g_param_spec_double ("f-stop", "F-stop",
          "With depth-mode=distance, blur as a lens at this f-number does, up to the radius (0 = "
          "use the radius)",
          0, 64, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FOCAL_LENGTH,
      g_param_spec_double (
          "focal-length", "Focal length (mm)", "Of the lens, for f-stop", 1, 2000, 50, KEYFRAMED));
  g_object_class_install_property (klass, PROP_SENSOR_WIDTH,
      g_param_spec_double ("sensor-width", "Sensor width (mm)",
          "Along the frame's longer side, for f-stop", 1, 300, 36, KEYFRAMED));
  g_object_class_install_property (klass, PROP_NEAR_AMOUNT,
      g_param_spec_double ("near-amount", "Near amount", "Scales the blur in front of the focus", 0,
          1, 1, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FAR_AMOUNT,
      g_param_spec_double ("far-amount", "Far amount",
          "Scales the blur behind the focus, and with a mask or no map", 0, 1, 1, KEYFRAMED));
  g_object_class_install_property (klass, PROP_CAT_EYE,
      g_param_spec_double ("cat-eye", "Cat's eye",
          "How far the shape narrows to a lemon towards the corners", 0, 1, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_FRINGE,
      g_param_spec_double ("fringe", "Fringe",
          "Coloured rims: at 1, green's radius is 10% larger behind the focus, and smaller in "
          "front",
          -1, 1, 0, KEYFRAMED));
  g_object_class_install_property (klass, PROP_GRAIN,
      g_param_spec_double ("grain", "Grain",
          "Noise on what is blurred, as a deviation in 8-bit codes (0.5 hides bands)", 0, 16, 0,
          KEYFRAMED));
  g_object_class_install_property (klass, PROP_GRAIN_MATCH,
      g_param_spec_boolean ("grain-match", "Match grain",
          "Gives what is blurred the picture's own noise back, unless the stream is live", FALSE,
          LIVE));
  g_object_class_install_property (klass, PROP_BORDER,
      g_param_spec_enum ("border", "Border", "What lies outside the frame",
          gst_bokeh_enum_register ("GstBokehBlurBorder", borders), BOKEH_BORDER_INSIDE, LIVE));
}

void
gst_bokeh_properties_install (GObjectClass *klass)
{
  install_blur (klass);
  install_aperture (klass);
  install_focus (klass);
  install_depth (klass);
  install_character (klass);
}

void
gst_bokeh_properties_clear (GstBokehProperties *properties)
{
  g_clear_pointer (&properties->settings.profile, g_bytes_unref);
  g_clear_pointer (&properties->aperture_location, g_free);
}

void
gst_bokeh_properties_copy (GstBokehProperties *copy, const GstBokehProperties *properties)
{
  gst_bokeh_properties_clear (copy);
  *copy = *properties;
  copy->aperture_location = g_strdup (properties->aperture_location);
  if (copy->settings.profile)
    g_bytes_ref (copy->settings.profile);
}

static void
set_array (GBytes **field, const GValue *array)
{
  guint count = gst_value_array_get_size (array);
  double *numbers = g_new (double, count);

  for (guint i = 0; i < count; i++)
    numbers[i] = g_value_get_double (gst_value_array_get_value (array, i));
  g_bytes_unref (*field);
  *field = g_bytes_new_take (numbers, count * sizeof (double));
}

static void
get_array (GBytes *field, GValue *array)
{
  gsize bytes;
  const double *numbers = g_bytes_get_data (field, &bytes);

  for (gsize i = 0; i < bytes / sizeof (double); i++) {
    GValue number = G_VALUE_INIT;

    g_value_set_double (g_value_init (&number, G_TYPE_DOUBLE), numbers[i]);
    gst_value_array_append_and_take_value (array, &number);
  }
}

static void
set_string (char **field, const GValue *value)
{
  g_free (*field);
  *field = g_value_dup_string (value);
}

void
gst_bokeh_properties_init (GstBokehProperties *properties, GObjectClass *klass)
{
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties (klass, &count);

  for (guint i = 0; i < count; i++) {
    if (pspecs[i]->owner_type == G_OBJECT_CLASS_TYPE (klass))
      gst_bokeh_properties_set (
          properties, pspecs[i]->param_id, g_param_spec_get_default_value (pspecs[i]));
  }
}

void
gst_bokeh_properties_set (GstBokehProperties *properties, guint id, const GValue *value)
{
  gpointer field = G_STRUCT_MEMBER_P (properties, offsets[id]);

  if (G_VALUE_HOLDS_DOUBLE (value))
    *(double *) field = g_value_get_double (value);
  else if (G_VALUE_HOLDS_UINT (value))
    *(guint *) field = g_value_get_uint (value);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    *(gboolean *) field = g_value_get_boolean (value);
  else if (G_VALUE_HOLDS_UINT64 (value))
    *(guint64 *) field = g_value_get_uint64 (value);
  else if (G_VALUE_HOLDS_STRING (value))
    set_string (field, value);
  else if (GST_VALUE_HOLDS_ARRAY (value))
    set_array (field, value);
  else
    *(int *) field = g_value_get_enum (value);
}

void
gst_bokeh_properties_get (const GstBokehProperties *properties, guint id, GValue *value)
{
  gconstpointer field = (const guint8 *) properties + offsets[id];

  if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(const double *) field);
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, *(const guint *) field);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, *(const gboolean *) field);
  else if (G_VALUE_HOLDS_UINT64 (value))
    g_value_set_uint64 (value, *(const guint64 *) field);
  else if (G_VALUE_HOLDS_STRING (value))
    g_value_set_string (value, *(char *const *) field);
  else if (GST_VALUE_HOLDS_ARRAY (value))
    get_array (*(GBytes *const *) field, value);
  else
    g_value_set_enum (value, *(const int *) field);
}
