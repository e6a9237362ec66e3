/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Times GStreamer's FFT library on the transforms that method=fft needs for a 1080p frame at
 * radius 16: three planes of 256 x 256 tiles, by rows and by columns, there and back. */

#include <gst/fft/gstfftf32.h>

#define SIZE 256
#define N_TILES (9 * 5)

int
main (void)
{
  static float samples[SIZE];
  static GstFFTF32Complex spectrum[SIZE / 2 + 1];
  GstFFTF32 *forward = gst_fft_f32_new (SIZE, FALSE), *inverse = gst_fft_f32_new (SIZE, TRUE);
  gint64 best = G_MAXINT64;

  for (int round = 0; round < 5; round++) {
    gint64 start = g_get_monotonic_time ();

    for (int line = 0; line < 3 * N_TILES * 2 * SIZE; line++) {
      gst_fft_f32_fft (forward, samples, spectrum);
      gst_fft_f32_inverse_fft (inverse, spectrum, samples);
    }
    gint64 elapsed = g_get_monotonic_time () - start;
    best = MIN (best, elapsed);
  }
  g_print ("%.0f ms\n", (double) best / 1000);
  gst_fft_f32_free (forward);
  gst_fft_f32_free (inverse);
  return 0;
}
