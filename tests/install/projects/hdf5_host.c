/* A host with an HDF5 of its own, whose error handler and open file Amplux must leave alone. */
#include <amplux.h>
#include <stdio.h>
#if __has_include(<hdf5.h>)
#include <hdf5.h>
#else
#include <hdf5/serial/hdf5.h> /* as on Debian, without flags */
#endif

static herr_t count_errors(hid_t stack, void* errors) {
  (void)stack;
  ++*(int*)errors;
  return 0;
}

int main(void) {
  int errors = 0;
  H5Eset_auto2(H5E_DEFAULT, count_errors, &errors);
  const hid_t own = H5Fcreate("own.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  H5Fflush(own, H5F_SCOPE_LOCAL);

  const amplux_array edges = {.data = (double[]){-1, 1}, .rank = 1, .shape = {2}};
  amplux_grid* grid = NULL;
  amplux_simulation* sim = NULL;
  amplux_result* result = NULL;
  if (amplux_grid_create_cartesian(&edges, &edges, &edges, &grid) ||
      amplux_simulation_create(grid, &sim) ||
      amplux_add_point_source(sim, (double[]){0, 0, 0}, 1, NULL, NULL) ||
      amplux_run(sim, 10, &result) || amplux_result_save(result, "result.h5") ||
      amplux_result_destroy(result) || amplux_result_load("result.h5", &result)) {
    puts(amplux_last_error(0));
  }
  if (amplux_result_load("own.h5", &result) != AMPLUX_ERROR_INVALID_INPUT ||
      amplux_result_load("a.out", &result) != AMPLUX_ERROR_INVALID_INPUT) {
    puts("a file of another kind was not refused");
  }
  if (errors != 0) puts("the host heard of an error in Amplux");
  if (H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) != 1) puts("the host's open objects changed");
  if (H5Fclose(H5Fopen("result.h5", H5F_ACC_RDONLY, H5P_DEFAULT)) < 0) puts("the file is bad");
  if (H5Fclose(own) < 0) puts("the host's file was closed");
  if (H5Fclose(own) >= 0 || errors != 1) puts("the handler is gone");
  return amplux_result_destroy(result) || amplux_simulation_destroy(sim) ||
         amplux_grid_destroy(grid);
}
