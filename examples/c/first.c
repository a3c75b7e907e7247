/* A point source in a cube that scatters and amplifies: how much light gets out? */
#include <amplux.h>
#include <stdio.h>
#include <stdlib.h>

static void check(amplux_status status) {
  if (status != AMPLUX_OK) {
    fprintf(stderr, "amplux: %s\n", amplux_last_error(0));
    exit(EXIT_FAILURE);
  }
}

int main(void) {
  double faces[] = {-1, -0.5, 0, 0.5, 1};
  const amplux_array edges = {.data = faces, .rank = 1, .shape = {5}};
  amplux_grid* grid = NULL;
  amplux_simulation* sim = NULL;
  check(amplux_grid_create_cartesian(&edges, &edges, &edges, &grid));
  check(amplux_simulation_create(grid, &sim));

  const amplux_array absorption = {.data = &(double){-0.3}}; /* Negative absorption is gain. */
  const amplux_array scattering = {.data = &(double){1.0}};
  check(amplux_set_medium(sim, &absorption, &scattering, NULL, AMPLUX_PHASE_ISOTROPIC));
  check(amplux_add_point_source(sim, (double[]){0, 0, 0}, 1.0, NULL, NULL));

  amplux_result* result = NULL;
  double escaped = 0;
  check(amplux_run(sim, 100000, &result));
  check(amplux_fetch_tally(result, AMPLUX_TALLY_BUDGET_ESCAPED, AMPLUX_STATISTIC_VALUE,
                           &(amplux_array){.data = &escaped}));
  printf("escaped power: %.3f\n", escaped);

  amplux_result_destroy(result);
  amplux_simulation_destroy(sim);
  amplux_grid_destroy(grid);
  return 0;
}
