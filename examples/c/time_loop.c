/* A host's time loop. A point source heats a gas, whose opacity falls as it warms. Amplux reads and
 * writes single variables of the host's state in place, between the ghost zones. */
#include <amplux.h>
#include <stdio.h>

enum { N = 8, GHOSTS = 2, M = N + 2 * GHOSTS };

typedef struct {
  float energy, absorption, heating;
} cell;

static cell state[M][M][M];

/* One member of every interior cell, given that member of the first. */
static amplux_array interior(float* first) {
  return (amplux_array){.data = first,
                        .type = AMPLUX_FLOAT32,
                        .layout = AMPLUX_LAYOUT_STRIDED,
                        .rank = 3,
                        .shape = {N, N, N},
                        .strides = {sizeof state[0], sizeof state[0][0], sizeof(cell)}};
}

/* The host's own physics. Returns the energy of the gas. */
static double advance(float dt) {
  double energy = 0;
  for (int i = GHOSTS; i < GHOSTS + N; ++i) {
    for (int j = GHOSTS; j < GHOSTS + N; ++j) {
      for (int k = GHOSTS; k < GHOSTS + N; ++k) {
        cell* gas = &state[i][j][k];
        gas->energy += dt * gas->heating;
        gas->absorption = 0.25F / (1 + gas->energy);
        energy += gas->energy;
      }
    }
  }
  return energy;
}

/* Brings the heating up to date with the absorption. */
static amplux_status irradiate(amplux_simulation* sim, int step) {
  cell* first = &state[GHOSTS][GHOSTS][GHOSTS];
  const amplux_array absorption = interior(&first->absorption);
  const amplux_array heating = interior(&first->heating);
  const amplux_array scattering = {.data = &(double){0.1}};
  amplux_result* result = NULL;

  /* A new seed, so that the noise of the steps averages out. */
  amplux_status status = amplux_set_seed(sim, step);
  if (!status) {
    status = amplux_set_medium(sim, &absorption, &scattering, NULL, AMPLUX_PHASE_ISOTROPIC);
  }
  if (!status) status = amplux_run(sim, 20000, &result);
  if (status) return status;
  status = amplux_fetch_tally(result, AMPLUX_TALLY_ABSORBED, AMPLUX_STATISTIC_VALUE, &heating);
  amplux_result_destroy(result);
  return status;
}

int main(void) {
  double faces[N + 1];
  for (int i = 0; i <= N; ++i) faces[i] = i;
  const amplux_array edges = {.data = faces, .rank = 1, .shape = {N + 1}};

  amplux_grid* grid = NULL;
  amplux_simulation* sim = NULL;
  amplux_status status = amplux_grid_create_cartesian(&edges, &edges, &edges, &grid);
  if (!status) status = amplux_simulation_create(grid, &sim);
  if (!status) status = amplux_set_fields(sim, AMPLUX_FIELDS_MEAN_INTENSITY);
  if (!status) status = amplux_add_point_source(sim, (double[]){4, 4, 4}, 100.0, NULL, NULL);

  advance(0);
  for (int step = 1; step <= 5 && !status; ++step) {
    status = irradiate(sim, step);
    if (!status) printf("step %d: energy %.1f\n", step, advance(1));
  }

  if (status) fprintf(stderr, "amplux: %s\n", amplux_last_error(0));
  amplux_simulation_destroy(sim);
  amplux_grid_destroy(grid);
  return status != AMPLUX_OK;
}
