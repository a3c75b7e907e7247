/* The tour of test_languages.py, in C. */
#include <amplux.h>
#include <stdio.h>

#include "show.h"

#define TABLE LIST(1e-7, 1e-6, 1e-5, 1e-3)
#define POINTS ROWS(-0.5, -1, 0, 0.5, 0.25, 2, 0.25, 1, -0.5, 0.75, 1.5, 2.5)

static amplux_array cells(const amplux_grid* grid, int vectors) {
  amplux_array array = {0};
  must(amplux_grid_shape(grid, &array.rank, array.shape));
  if (vectors) array.shape[array.rank++] = 3;
  allocate(&array);
  return array;
}

static void light(const char* name, const amplux_grid* grid, const amplux_array* density) {
  must(amplux_set_grid(sim, grid));
  must(amplux_set_medium_from_density(sim, density, SCALAR(0.25), SCALAR(0.5), NULL,
                                      AMPLUX_PHASE_HENYEY_GREENSTEIN));
  must(amplux_run(sim, 500, &result));
  show_tally(name, "_heating", AMPLUX_TALLY_HEATING);
  show_tally(name, "_force", AMPLUX_TALLY_FORCE);
}

static void fill(const char* name, const amplux_grid* grid, const amplux_geometry* geometry) {
  const amplux_array density = cells(grid, 0);
  must(amplux_geometry_fill_by_mass(geometry, grid, 32, 1, &density));
  light(name, grid, &density);
}

static void tour_grids(const amplux_grid* blocks, const amplux_array* density) {
  const double lower[3] = {-1, -2, -1}, upper[3] = {1, 2, 3};
  amplux_grid *grid = NULL, *voronoi = NULL;
  amplux_geometry* shape = NULL;
  double outside = 0;
  start(blocks);
  must(amplux_set_basis(sim, AMPLUX_BASIS_GRID));
  must(amplux_set_speed_of_light(sim, 4));
  must(amplux_set_fields(sim, AMPLUX_FIELDS_INTEGRATED));
  must(amplux_add_point_source(sim, VALUES(0.25, 0.5, 0.125), 2, NULL, NULL));
  light("blocks", blocks, density);

  must(amplux_grid_create_spherical(LIST(0.25, 1, 2), LIST(0, 1, 2, 3), NULL, &grid));
  must(amplux_geometry_create_shell(0.5, 1.5, 2, &shape));
  fill("spherical", grid, shape);
  must(amplux_grid_create_cylindrical(LIST(0, 1, 2), LIST(-1, 0, 0.5, 1), LIST(0, 2, 6), &grid));
  must(amplux_geometry_create_flared_disk(0.25, 2, 1, 0.5, 1.5, 1.25, &shape));
  fill("cylindrical", grid, shape);
  must(amplux_grid_create_patches(ROWS(-1, -2, -1, 0, 0, -1), ROWS(1, 2, 3, 1, 1, 1),
                                  ROWS(2, 4, 2, 2, 2, 2), NULL, &grid));
  must(amplux_geometry_create_torus(0.25, 3, 1, 0.5, 0.75, &shape));
  fill("patches", grid, shape);
  must(amplux_grid_create_voronoi(POINTS, lower, upper, &voronoi));
  must(amplux_geometry_create_sersic(1.5, 2, &shape));
  fill("voronoi", voronoi, shape);

  must(amplux_grid_create_octree_from_particles(POINTS, lower, upper, 1, 2, &grid));
  const amplux_array centers = cells(grid, 1), widths = cells(grid, 1);
  must(amplux_grid_centers(grid, &centers));
  must(amplux_grid_fetch(grid, AMPLUX_GRID_WIDTHS, &widths));
  must(amplux_grid_create_octree(&centers, &widths, NULL, &grid));
  must(amplux_geometry_create_plummer(1.5, &shape));
  fill("octree", grid, shape);

  must(amplux_grid_create_octree_from_density(blocks, density, 0.125, 2, &grid));
  const amplux_array by_leaf = cells(grid, 0), by_site = cells(voronoi, 0);
  must(amplux_grid_resample(grid, blocks, density, &by_leaf, &outside));
  light("refined", grid, &by_leaf);
  must(amplux_grid_deposit_particles(voronoi, POINTS, LIST(1, 2, 3, 4), SCALAR(0.0625), &by_site,
                                     &outside));
  light("particles", voronoi, &by_site);
}

static void add_dusts(const amplux_array* density) {
  amplux_dust *mie = NULL, *dust = NULL;
  double at[3];
  must(amplux_dust_create_mie(TABLE, SCALAR(1.5), SCALAR(0.125), LIST(1e-8, 1e-7), LIST(1000, 1),
                              3000, &mie));
  must(amplux_dust_at(mie, 2e-6, &at[0], &at[1], &at[2]));
  show("", "opacities", *LIST(at[0], at[1], at[2]));
  show("", "asymmetry", property(mie, AMPLUX_DUST_ASYMMETRY));

  must(amplux_dust_create(TABLE, LIST(1000, 500, 10, 0.5), SCALAR(100), SCALAR(0.25),
                          AMPLUX_PHASE_HENYEY_GREENSTEIN, &dust));
  must(amplux_add_dust(sim, dust, SCALAR(1e-16)));
  const amplux_array parts[4] = {
      property(mie, AMPLUX_DUST_ABSORPTION), property(mie, AMPLUX_DUST_SCATTERING),
      property(mie, AMPLUX_DUST_ANGLES), property(mie, AMPLUX_DUST_MATRIX)};
  must(amplux_dust_create_with_matrix(TABLE, &parts[0], &parts[1], &parts[2], &parts[3], &dust));
  must(amplux_add_dust(sim, dust, SCALAR(1e-15)));
  for (int64_t i = 0; i < size_of(density); ++i) ((double*)density->data)[i] *= 0x1p-50;
  must(amplux_set_dust_density(sim, 1, density));
  must(amplux_set_dust_heating(sim, 1, SCALAR(1e21)));
  must(amplux_set_dust_temperature(sim, 0, SCALAR(50)));
}

static void tour_dust(const amplux_grid* blocks, const amplux_array* density) {
  amplux_spectrum* spectrum = NULL;
  start(blocks);
  must(amplux_set_wavelengths(sim, LIST(1e-7, 1e-6, 1e-5, 1e-4, 1e-3)));
  must(amplux_set_length_unit(sim, 1e12));
  must(amplux_set_boundaries(sim, 1, AMPLUX_BOUNDARY_MIRROR, AMPLUX_BOUNDARY_OPEN));
  must(amplux_set_floor_albedo(sim, 0.25));
  must(amplux_set_polarization(sim, 1));
  add_dusts(density);
  must(amplux_spectrum_create_blackbody(4000, &spectrum));
  must(amplux_add_star(sim, VALUES(0.25, 0.5, 0.125), 0.0625, 4e26, spectrum, NULL));
  must(amplux_spectrum_create_line(5e-7, &spectrum));
  must(amplux_add_parallel_source(sim, VALUES(1, -1, -2), 2, spectrum));
  must(amplux_spectrum_create_tabulated(TABLE, LIST(1, 2, 0.5, 0), &spectrum));
  must(amplux_add_background(sim, 0.25, spectrum));
  must(amplux_add_camera(sim, "side", VALUES(1, 2, 3), VALUES(0, 1, 0), VALUES(0, 0, 1), 3, 2, 3,
                         2));

  must(amplux_set_iteration_limits(sim, 0.05, 3));
  must(amplux_solve_dust_temperature(sim, 2000, &result));
  show_tally("", "temperature", AMPLUX_TALLY_DUST_TEMPERATURE);
  must(amplux_run(sim, 2000, &result));
  show_tally("", "flux", AMPLUX_TALLY_FLUX);
  show_tally("", "spectrum", AMPLUX_TALLY_ESCAPED_SPECTRUM);
  amplux_array out = {.rank = 3, .shape = {4, 2, 3}};
  allocate(&out);
  must(amplux_fetch_image(result, "side", AMPLUX_COMPONENT_SCATTERED, AMPLUX_STOKES_U,
                          AMPLUX_STATISTIC_VALUE, &out));
  show("", "stokes_u", out);
  out.rank = 1;
  must(amplux_fetch_sed(result, "side", AMPLUX_COMPONENT_DUST, AMPLUX_STOKES_I, 1e16,
                        AMPLUX_STATISTIC_ERROR, &out));
  show("", "sed", out);
}

int main(void) {
  amplux_grid* blocks = NULL;
  amplux_geometry* disk = NULL;
  must(amplux_grid_create_blocks(ROWS(-1, -2, -1, 0, -2, -1), ROWS(0, 2, 3, 1, 2, 3),
                                 (int64_t[]){3, 4, 5}, NULL, &blocks));
  must(amplux_geometry_create_exponential_disk(2, 1, 2, 0.25, 0.5, &disk));
  const amplux_array density = cells(blocks, 0);
  must(amplux_geometry_fill_by_optical_depth(disk, blocks, 0.5, VALUES(1, 2, 3), 4, 0.125,
                                             &density));
  tour_grids(blocks, &density);
  tour_dust(blocks, &density);
  if (amplux_set_dust_density(sim, 6, SCALAR(0)) == AMPLUX_ERROR_INVALID_INPUT) {
    printf("refused %s\n", amplux_last_error(0));
  }
  return 0;
}
