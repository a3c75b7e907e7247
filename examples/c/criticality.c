/* How much gain can a scattering cube take before its light grows without bound? */
#include <amplux.h>
#include <stdio.h>

static amplux_status set_gain(amplux_simulation* sim, double gain) {
  return amplux_set_medium(sim, &(amplux_array){.data = &(double){-gain}},
                           &(amplux_array){.data = &(double){1.0}}, NULL, AMPLUX_PHASE_ISOTROPIC);
}

int main(void) {
  const amplux_array edges = {.data = (double[]){-1, 1}, .rank = 1, .shape = {2}};
  const double gain = 0.3;
  double k = 0;
  double factor = 0;
  double error = 0;
  amplux_grid* grid = NULL;
  amplux_simulation* sim = NULL;
  amplux_result* result = NULL;

  amplux_status status = amplux_grid_create_cartesian(&edges, &edges, &edges, &grid);
  if (!status) status = amplux_simulation_create(grid, &sim);
  if (!status) status = set_gain(sim, gain);
  if (!status) status = amplux_estimate_multiplication(sim, &k, &error);
  if (!status) printf("k: %.4f +/- %.4f\n", k, error);
  if (!status) status = amplux_estimate_critical_gain(sim, &factor, &error);
  if (!status) printf("critical gain: %.4f +/- %.4f\n", gain * factor, gain * error);

  /* Past that gain there is no steady state, and a run says so. */
  if (!status) status = set_gain(sim, 1.5 * gain * factor);
  if (!status) status = amplux_add_point_source(sim, (double[]){0, 0, 0}, 1.0, NULL, NULL);
  if (!status) status = amplux_run(sim, 10000, &result);
  printf("refused: %s\n", amplux_last_error(0));

  amplux_result_destroy(result);
  amplux_simulation_destroy(sim);
  amplux_grid_destroy(grid);
  return status != AMPLUX_ERROR_SUPERCRITICAL;
}
