/* The lines of test_languages.py, in C. */
#include <amplux.h>
#include <stdio.h>

#include "show.h"

/* Cell arrays have a first axis of levels, or a last one of components, or neither. */
static const amplux_array* ramp(int64_t levels, int64_t components, const double* factors) {
  static amplux_array arrays[32];
  static int used;
  amplux_array* array = &arrays[used++];
  const int64_t lengths[] = {levels, 2, 2, 3, 4, components};
  for (int axis = 0; axis < 6; ++axis) {
    if (lengths[axis] > 1) array->shape[array->rank++] = lengths[axis];
  }
  allocate(array);
  for (int64_t i = 0; i < size_of(array); ++i) {
    const int64_t cell = i / components % 48, part = levels > 1 ? i / 48 : i % components;
    ((double*)array->data)[i] = factors[part] * (1 + (double)cell / 64);
  }
  return array;
}
#define RAMP(factor) ramp(1, 1, VALUES(factor))

static void start_blocks(void) {
  amplux_grid* grid = NULL;
  must(amplux_grid_create_blocks(ROWS(-1, -2, -1, 0, -2, -1), ROWS(0, 2, 3, 1, 2, 3),
                                 (int64_t[]){2, 3, 4}, NULL, &grid));
  start(grid);
  must(amplux_add_camera(sim, "side", VALUES(1, 2, 3), VALUES(0, 1, 0), VALUES(0, 0, 1), 3, 2, 3,
                         2));
  must(amplux_set_iteration_limits(sim, 0.05, 3));
}

static void start_channels(double rest, double speed, amplux_technique without) {
  double edges[] = {-8, -3, -1, 0, 2, 4, 8};
  for (int i = 0; i < 7; ++i) edges[i] = rest * (1 + speed * edges[i] / AMPLUX_SPEED_OF_LIGHT);
  start_blocks();
  must(amplux_set_wavelengths(sim, &(amplux_array){.data = edges, .rank = 1, .shape = {7}}));
  must(amplux_set_length_unit(sim, 1e12));
  must(amplux_set_technique(sim, without, 0));
}

static amplux_array column(const amplux_molecule* molecule, amplux_molecule_property which) {
  amplux_array array = {0};
  must(amplux_molecule_shape(molecule, which, &array.rank, array.shape));
  allocate(&array);
  must(amplux_molecule_fetch(molecule, which, &array));
  return array;
}

/* The arrays that were allocated from `first` to `last`, which lie end to end. */
static amplux_array from_to(amplux_array first, amplux_array last) {
  const int64_t size = (double*)last.data - (double*)first.data + size_of(&last);
  return (amplux_array){.data = first.data, .rank = 1, .shape = {size}};
}

static void show_columns(const char* name, const amplux_molecule* molecule, int first, int last) {
  const amplux_array start = column(molecule, (amplux_molecule_property)first);
  amplux_array end = start;
  while (first < last) end = column(molecule, (amplux_molecule_property)++first);
  show("", name, from_to(start, end));
}

static void read_tables(void) {
  amplux_dust *dust = NULL, *mie = NULL;
  amplux_spectrum* spectrum = NULL;
  amplux_array table = {0};
  must(amplux_dust_read("dust.txt", "wavelength[um] C_abs[m2] C_sca[m2]", 4, &dust));
  must(amplux_dust_read_mie("index.txt", "wavelength[um] n k", LIST(1e-8, 1e-7), LIST(1000, 1),
                            3000, &mie));
  must(amplux_spectrum_read("dust.txt", "wavelength[um] - F_lambda", &spectrum));
  show("", "dust", property(dust, AMPLUX_DUST_ABSORPTION));
  show("", "mie", property(mie, AMPLUX_DUST_SCATTERING));
  must(amplux_spectrum_shape(spectrum, &table.rank, table.shape));
  allocate(&table);
  must(amplux_spectrum_fetch(spectrum, &table));
  show("", "table", table);
}

static void scatter_lyman_alpha(void) {
  const double rest = AMPLUX_LYMAN_ALPHA;
  amplux_spectrum* line = NULL;
  amplux_array cube = {.rank = 3, .shape = {6, 2, 3}}, map = {.rank = 2, .shape = {2, 3}};
  allocate(&cube);
  allocate(&map);
  start_channels(rest, 1e4, AMPLUX_TECHNIQUE_CORE_SKIPPING);
  must(amplux_set_velocity(sim, ramp(1, 3, VALUES(4096, -8192, 2048)), AMPLUX_BASIS_CARTESIAN));
  must(amplux_add_electrons(sim, SCALAR(1e18), NULL));
  must(amplux_clear_gas(sim));
  must(amplux_add_lyman_alpha(sim, RAMP(1e6), SCALAR(1e4), RAMP(4e3), 0));
  must(amplux_add_electrons(sim, RAMP(1e15), SCALAR(10)));
  must(amplux_spectrum_create_line(rest, &line));
  must(amplux_add_star(sim, VALUES(0.25, 0.5, 0.125), 0.0625, 3, line, VALUES(1e4, 2e4, -3e4)));
  must(amplux_add_point_source(sim, VALUES(-0.5, 0, 2), 2, line, VALUES(0, 0, 2e4)));
  must(amplux_run(sim, 400, &result));
  show_tally("", "escaped", AMPLUX_TALLY_ESCAPED_SPECTRUM);
  must(amplux_fetch_velocity_cube(result, "side", rest, AMPLUX_STATISTIC_VALUE, &cube));
  show("", "cube", cube);
  must(amplux_fetch_moment_map(result, "side", rest, 1, 0, AMPLUX_STATISTIC_VALUE, &map));
  show("", "mean_velocity", map);
  must(amplux_fetch_moment_map(result, "side", rest, 0, 1, AMPLUX_STATISTIC_ERROR, &map));
  show("", "line_error", map);
}

static void saturate(void) {
  start_blocks();
  must(amplux_set_medium(sim, RAMP(-1), SCALAR(0.125), NULL, AMPLUX_PHASE_HENYEY_GREENSTEIN));
  must(amplux_add_point_source(sim, VALUES(0.25, 0.5, 0.125), 2, NULL, NULL));
  must(amplux_solve_saturation(sim, RAMP(1.0 / 64), 1000, &result));
  show_tally("", "saturated", AMPLUX_TALLY_SATURATION);
}

static void pump(const amplux_molecule* molecule) {
  const char* names[] = {"populations", "mean_intensity", "absorption", "saturation"};
  const double* wavelengths = column(molecule, AMPLUX_MOLECULE_WAVELENGTHS).data;
  const amplux_array* shares = ramp(3, 1, VALUES(0.25, 0.125, -0.375));
  amplux_array out = {.rank = 1, .shape = {6}};
  allocate(&out);
  show("", "colours",
       *LIST(wavelengths[0], wavelengths[1], AMPLUX_SPEED_OF_LIGHT / wavelengths[0],
             AMPLUX_SPEED_OF_LIGHT / wavelengths[1]));
  start_channels(wavelengths[1], 250, AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS);
  must(amplux_set_velocity(sim, ramp(1, 3, VALUES(256, -512, 128)), AMPLUX_BASIS_GRID));
  must(amplux_add_cosmic_background(sim, AMPLUX_COSMIC_TEMPERATURE));
  must(amplux_add_molecule(sim, molecule, SCALAR(1e5), SCALAR(50), NULL));
  must(amplux_add_molecule(sim, molecule, RAMP(1e6), RAMP(64), SCALAR(300)));
  must(amplux_set_collision_partner(sim, AMPLUX_PARTNER_H2, RAMP(1e12)));
  for (int cell = 0; cell < 48; ++cell) ((double*)shares->data)[96 + cell] += 1;
  must(amplux_set_populations(sim, 1, shares));
  must(amplux_run(sim, 400, &result));
  must(amplux_fetch_sed(result, "side", AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I, 1,
                        AMPLUX_STATISTIC_VALUE, &out));
  show("", "maser", out);

  must(amplux_solve_populations(sim, 2000, &result));
  for (amplux_molecule_tally tally = 0; tally <= AMPLUX_MOLECULE_TALLY_SATURATION; ++tally) {
    must(amplux_result_molecule_tally_shape(result, 1, tally, &out.rank, out.shape));
    allocate(&out);
    must(amplux_fetch_molecule_tally(result, 1, tally, AMPLUX_STATISTIC_VALUE, &out));
    show("", names[tally], out);
  }
}

int main(void) {
  amplux_molecule* molecule = NULL;
  read_tables();
  must(amplux_molecule_read("molecule.dat", &molecule));
  show_columns("molecule", molecule, AMPLUX_MOLECULE_MASS, AMPLUX_MOLECULE_WEIGHTS);
  show_columns("levels", molecule, AMPLUX_MOLECULE_UPPER_LEVELS, AMPLUX_MOLECULE_LOWER_LEVELS);
  show("", "einstein_a", column(molecule, AMPLUX_MOLECULE_EINSTEIN_A));
  scatter_lyman_alpha();
  saturate();
  pump(molecule);
  if (amplux_set_populations(sim, 6, NULL) == AMPLUX_ERROR_INVALID_INPUT) {
    printf("refused %s\n", amplux_last_error(0));
  }
  return 0;
}
