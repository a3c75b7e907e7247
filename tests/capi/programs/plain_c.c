/* The interface from strict C99. A success prints nothing, so any output at all, from the start of
   Kokkos to the exit, is the library breaking its silence. */
#include <amplux.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(condition, #condition)

static void expect(int holds, const char* condition) {
  if (holds) return;
  printf("Expected %s. Last error: %s\n", condition, amplux_last_error(0));
  exit(EXIT_FAILURE);
}

int main(void) {
  double faces[] = {0, 0.25, 1};
  double gain = -2;
  double none = 0;
  double escaped = 0;
  const double start[] = {-1, 0.5, 0.5};
  const double along_x[] = {1, 0, 0};
  const amplux_array edges = {.data = faces, .rank = 1, .shape = {3}};
  const amplux_array absorption = {.data = &gain};
  const amplux_array scattering = {.data = &none};
  const amplux_array out = {.data = &escaped};
  amplux_grid* grid = NULL;
  amplux_simulation* simulation = NULL;
  amplux_result* result = NULL;
  char version[32];

  snprintf(version, sizeof version, "%d.%d.%d", AMPLUX_VERSION_MAJOR, AMPLUX_VERSION_MINOR,
           AMPLUX_VERSION_PATCH);
  EXPECT(strcmp(amplux_version(), version) == 0);

  EXPECT(!amplux_grid_create_cartesian(&edges, &edges, &edges, &grid));
  EXPECT(!amplux_simulation_create(grid, &simulation));
  EXPECT(!amplux_set_medium(simulation, &absorption, &scattering, NULL, AMPLUX_PHASE_ISOTROPIC));
  EXPECT(amplux_run(simulation, 100, &result) == AMPLUX_ERROR_INVALID_INPUT);
  EXPECT(!amplux_add_beam_source(simulation, start, along_x, 1, NULL));
  /* This camera sees nothing, which is worth a warning to a host that asks for a log. */
  EXPECT(!amplux_add_camera(simulation, "dark", along_x, faces, start, 1, 1, 2, 2));
  EXPECT(!amplux_run(simulation, 100, &result));
  EXPECT(!amplux_fetch_tally(result, AMPLUX_TALLY_BUDGET_ESCAPED, AMPLUX_STATISTIC_VALUE, &out));
  /* A beam through an optical depth of -2 grows by e^2. */
  EXPECT(fabs(escaped / 7.38905609893065 - 1) < 2e-5);

  EXPECT(!amplux_result_destroy(result));
  EXPECT(!amplux_simulation_destroy(simulation));
  EXPECT(!amplux_grid_destroy(grid));
  return EXIT_SUCCESS;
}
