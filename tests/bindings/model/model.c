/* The model of test_languages.py, in C. */
#include <amplux.h>
#include <stdio.h>

static double absorption[3][4][5], scattering[3][4][5], asymmetry[3][4][5], luminosity[3][4][5];
static double out[3 * 4 * 5 * 3];

#define CELLS(values) (&(amplux_array){.data = (values), .rank = 3, .shape = {3, 4, 5}})
#define EDGES(count, ...) \
  (&(amplux_array){.data = (double[]){__VA_ARGS__}, .rank = 1, .shape = {count}})

/* Prints `out`, once the call that gave `status` has filled it. */
static void show(const char* name, int count, amplux_status status) {
  printf("%s", name);
  for (int i = 0; i < count && status == AMPLUX_OK; ++i) printf(" %.17g", out[i]);
  printf(" %s\n", status == AMPLUX_OK ? "" : amplux_last_error(0));
}

static int set_up(amplux_simulation* sim) {
  for (int n = 0; n < 60; ++n) {
    const int i = n / 20;
    const int j = n / 5 % 4;
    const int k = n % 5;
    absorption[i][j][k] = (i - 2 * j + k - 1) / 16.0;
    scattering[i][j][k] = (4 + i + j * k) / 16.0;
    asymmetry[i][j][k] = (i - j + k) / 16.0;
    luminosity[i][j][k] = (1 + i + 2 * j + 4 * k) / 256.0;
  }
  return amplux_set_seed(sim, 7) || amplux_set_threads(sim, 1) ||
         amplux_set_medium(sim, CELLS(absorption), CELLS(scattering), CELLS(asymmetry),
                           AMPLUX_PHASE_HENYEY_GREENSTEIN) ||
         amplux_add_point_source(sim, (double[]){0.25, 0.5, 1.5}, 2, NULL, NULL) ||
         amplux_add_beam_source(sim, (double[]){-1, 0.125, 0.375}, (double[]){4, -1, 2}, 0.5,
                                NULL) ||
         amplux_add_volume_source(sim, CELLS(luminosity), NULL) ||
         amplux_add_camera(sim, "side", (double[]){1, 2, 3}, (double[]){0, 1, 0},
                           (double[]){1, 0, 1.25}, 2, 1.5, 4, 3);
}

static int run_and_load(amplux_simulation* sim, amplux_result** loaded) {
  amplux_result* made = NULL;
  return amplux_set_checkpoint(sim, "checkpoint.h5", 0) || amplux_run(sim, 5000, &made) ||
         amplux_result_destroy(made) || amplux_result_load("checkpoint.h5", &made) ||
         amplux_result_save(made, "model.h5") || amplux_result_destroy(made) ||
         amplux_result_load("model.h5", loaded);
}

/* The camera's three vectors and four sizes, the seed, the length unit and the largest x. */
static int describe(const amplux_result* result) {
  const char* name = NULL;
  int64_t columns = 0;
  int64_t rows = 0;
  uint64_t seed = 0;
  amplux_grid* grid = NULL;
  const int failed =
      amplux_result_camera(result, 0, &name, out, out + 3, out + 6, out + 9, out + 10, &columns,
                           &rows) ||
      amplux_result_seed(result, &seed) || amplux_result_grid(result, &grid) ||
      amplux_fetch_setting(result, AMPLUX_SETTING_LENGTH_UNIT, &(amplux_array){.data = out + 14}) ||
      amplux_grid_fetch(grid, AMPLUX_GRID_X_EDGES,
                        &(amplux_array){.data = out + 15, .rank = 1, .shape = {4}}) ||
      amplux_grid_destroy(grid);
  out[11] = (double)columns;
  out[12] = (double)rows;
  out[13] = (double)seed;
  out[15] = out[18];
  return failed;
}

int main(void) {
  amplux_grid* grid = NULL;
  amplux_simulation* sim = NULL;
  amplux_result* result = NULL;
  if (amplux_grid_create_cartesian(EDGES(4, 0, 0.5, 1.25, 2), EDGES(5, -1, -0.5, 0, 0.25, 1),
                                   EDGES(6, 0, 0.25, 0.5, 1, 2, 2.5), &grid) ||
      amplux_simulation_create(grid, &sim) || set_up(sim) || run_and_load(sim, &result)) {
    puts(amplux_last_error(0));
    return 1;
  }

  const amplux_statistic value = AMPLUX_STATISTIC_VALUE;
  const amplux_array vectors = {.data = out, .rank = 4, .shape = {3, 4, 5, 3}};
  const amplux_array image = {.data = out, .rank = 2, .shape = {3, 4}};
  const amplux_array scalar = {.data = out};
  show("intensity", 60, amplux_fetch_tally(result, AMPLUX_TALLY_MEAN_INTENSITY, value, CELLS(out)));
  show("flux", 180, amplux_fetch_tally(result, AMPLUX_TALLY_FLUX, value, &vectors));
  show("image", 12,
       amplux_fetch_image(result, "side", AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I, value, &image));
  show("error", 12,
       amplux_fetch_image(result, "side", AMPLUX_COMPONENT_SCATTERED, AMPLUX_STOKES_I,
                          AMPLUX_STATISTIC_ERROR, &image));
  show("escaped", 1, amplux_fetch_tally(result, AMPLUX_TALLY_BUDGET_ESCAPED, value, &scalar));
  show("k", 1, amplux_result_multiplication(result, &out[0], &out[1]));
  show("description", 16, describe(result) ? AMPLUX_ERROR_INTERNAL : AMPLUX_OK);
  if (amplux_result_load("absent.h5", &result) == AMPLUX_ERROR_FILE) {
    printf("absent %s\n", amplux_last_error(0));
  }

  scattering[2][1][3] = -1.5;
  if (amplux_set_medium(sim, CELLS(absorption), CELLS(scattering), NULL,
                        AMPLUX_PHASE_HENYEY_GREENSTEIN) == AMPLUX_ERROR_INVALID_INPUT) {
    printf("refused %s\n", amplux_last_error(0));
  }
  return amplux_result_destroy(result) || amplux_simulation_destroy(sim) ||
         amplux_grid_destroy(grid);
}
