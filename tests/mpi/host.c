/* A C host on any number of ranks. A success prints nothing. With an argument, it regrids so often.
 */
#include <amplux.h>
#include <malloc.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { n = 4, ghosts = 2, m = n + 2 * ghosts, variables = 5, histories = 20000 };

static int rank, ranks;

static void expect(int holds, const char* fact) {
  if (holds) return;
  printf("rank %d expected %s; the last error is: %s\n", rank, fact, amplux_last_error(0));
  exit(1);
}
#define MUST(call) expect((call) == AMPLUX_OK, #call)
#define FAILS(call, status, words) expect((call) == (status) && says(words), "to fail: " #call)

static int says(const char* words) { return strstr(amplux_last_error(0), words) != NULL; }

static void expect_last_rank_is_named(void) {
  char name[32];
  snprintf(name, sizeof(name), "rank %d: ", ranks - 1);
  expect(ranks == 1 || says(name), "the culprit's rank");
}

/* This rank's share of eight blocks, as u[block][variable][z][y][x]. */
static float u[8][variables][m][m][m];
static double lower[8][3], upper[8][3];
static int64_t own;

static void deal(int turn) {
  own = 0;
  for (int block = 0; block < 8; ++block) {
    if ((block + turn) % ranks != rank) continue;
    for (int axis = 0; axis < 3; ++axis) {
      lower[own][axis] = n * (block >> axis & 1);
      upper[own][axis] = lower[own][axis] + n;
    }
    ++own;
  }
}

static amplux_grid* blocks(const amplux_communicator* comm, int64_t side) {
  const amplux_array low = {.data = lower, .rank = 2, .shape = {own, 3}};
  const amplux_array high = {.data = upper, .rank = 2, .shape = {own, 3}};
  amplux_grid* grid = NULL;
  MUST(amplux_grid_create_blocks(&low, &high, (int64_t[]){side, side, side}, comm, &grid));
  return grid;
}

static amplux_array variable(int v) {
  return (amplux_array){
      .data = &u[0][v][ghosts][ghosts][ghosts],
      .type = AMPLUX_FLOAT32,
      .layout = AMPLUX_LAYOUT_STRIDED,
      .rank = 4,
      .shape = {own, n, n, n},
      .strides = {sizeof(u[0]), sizeof(float), sizeof(u[0][0][0][0]), sizeof(u[0][0][0])}};
}

static double absorption = 0.1, scattering = 0.2;
static const amplux_array kappa_a = {.data = &absorption}, kappa_s = {.data = &scattering};

static amplux_simulation* lit(amplux_grid* grid) {
  amplux_simulation* sim = NULL;
  MUST(amplux_simulation_create(grid, &sim));
  MUST(amplux_grid_destroy(grid));
  MUST(amplux_add_point_source(sim, (double[]){3.3, 4.1, 5.2}, 1, NULL, NULL));
  return sim;
}

static void heat(amplux_simulation* sim, amplux_array density, amplux_array out, int64_t count) {
  amplux_result* result = NULL;
  MUST(amplux_set_medium_from_density(sim, &density, &kappa_a, &kappa_s, NULL,
                                      AMPLUX_PHASE_ISOTROPIC));
  MUST(amplux_run(sim, count, &result));
  MUST(amplux_fetch_tally(result, AMPLUX_TALLY_HEATING, AMPLUX_STATISTIC_VALUE, &out));
  MUST(amplux_result_destroy(result));
}

static double whole_density[2 * n][2 * n][2 * n], whole_heating[2 * n][2 * n][2 * n];

/* Counts through every number of u. Gives the same cell in a whole array, or null for a ghost. */
static double* same_cell(double whole[2 * n][2 * n][2 * n], int i, int v) {
  const int x = i % m - ghosts, y = i / m % m - ghosts, z = i / (m * m) % m - ghosts;
  const int block = i / (variables * m * m * m);
  if (block >= own || i / (m * m * m) % variables != v) return NULL;
  if (x < 0 || y < 0 || z < 0 || x >= n || y >= n || z >= n) return NULL;
  return &whole[(int)lower[block][0] + x][(int)lower[block][1] + y][(int)lower[block][2] + z];
}

static void blocks_in_a_float_state_give_the_same_as_one_array(amplux_simulation* sim) {
  double edges[2 * n + 1];
  for (int i = 0; i <= 2 * n; ++i) edges[i] = i;
  for (int i = 0; i < 8 * n * n * n; ++i) ((double*)whole_density)[i] = 0.5 + i * 37 % 64 / 64.0;
  const amplux_array axis = {.data = edges, .rank = 1, .shape = {2 * n + 1}};
  amplux_grid* grid = NULL;
  MUST(amplux_grid_create_cartesian(&axis, &axis, &axis, &grid));
  amplux_simulation* plain = lit(grid);
  const amplux_array in = {.data = whole_density, .rank = 3, .shape = {8, 8, 8}};
  const amplux_array out = {.data = whole_heating, .rank = 3, .shape = {8, 8, 8}};
  heat(plain, in, out, histories);
  MUST(amplux_simulation_destroy(plain));

  float* const numbers = (float*)u;
  const int count = sizeof(u) / sizeof(float);
  for (int i = 0; i < count; ++i) {
    const double* const density = same_cell(whole_density, i, 1);
    numbers[i] = density != NULL ? (float)*density : NAN;
  }
  heat(sim, variable(1), variable(3), histories);
  for (int i = 0; i < count; ++i) {
    /* The two grids round their chords differently, in single precision. */
    const double* const heating = same_cell(whole_heating, i, 3);
    if (heating != NULL) expect(fabs(numbers[i] / *heating - 1) < 1e-3, "the same heating");
    const int is_ours = heating != NULL || same_cell(whole_density, i, 1) != NULL;
    expect(is_ours || isnan(numbers[i]), "the rest of the state to be untouched");
  }
}

static void null_pointers_on_one_rank_fail_on_all(amplux_simulation* sim) {
  const int odd = rank == ranks - 1;
  amplux_result* result = NULL;
  FAILS(amplux_run(sim, 10, odd ? NULL : &result), AMPLUX_ERROR_INVALID_INPUT, "result is a null");
  expect_last_rank_is_named();
  expect(result == NULL, "no result");
  FAILS(amplux_set_medium(sim, odd ? NULL : &kappa_a, &kappa_s, NULL, AMPLUX_PHASE_ISOTROPIC),
        AMPLUX_ERROR_INVALID_INPUT, "absorption is a null");
  expect_last_rank_is_named();
}

static long mapped_bytes(void) {
  long pages = 0;
  FILE* const file = fopen("/proc/self/statm", "r");
  char line[128] = "";
  expect(file != NULL && fgets(line, sizeof(line), file) != NULL, "the size of this process");
  fclose(file);
  pages = strtol(line, NULL, 10);
  return pages * sysconf(_SC_PAGESIZE);
}

static void a_failed_allocation_on_one_rank_fails_on_all(const amplux_communicator* comm) {
  amplux_simulation* sim = lit(blocks(comm, 100)); /* Its medium takes 64 MB. */
  struct rlimit usual;
  getrlimit(RLIMIT_AS, &usual);
  const struct rlimit tight = {mapped_bytes() + (16 << 20), usual.rlim_max};
  if (rank == ranks - 1) setrlimit(RLIMIT_AS, &tight);
  FAILS(amplux_set_medium(sim, &kappa_a, &kappa_s, NULL, AMPLUX_PHASE_ISOTROPIC),
        AMPLUX_ERROR_OUT_OF_MEMORY, "memory for the medium");
  expect_last_rank_is_named();
  setrlimit(RLIMIT_AS, &usual);
  MUST(amplux_set_medium(sim, &kappa_a, &kappa_s, NULL, AMPLUX_PHASE_ISOTROPIC));
  MUST(amplux_simulation_destroy(sim));
}

static void memory_is_flat_over_regrids(amplux_simulation* sim, long regrids) {
  long heap[2] = {0}, mapped[2] = {0};
  const amplux_array one = {.data = &scattering};
  for (long turn = -100; turn < regrids; ++turn) {
    amplux_communicator* comm = NULL;
    MUST(amplux_communicator_create(MPI_Comm_c2f(MPI_COMM_WORLD), &comm));
    deal((int)turn + 100);
    amplux_grid* grid = blocks(comm, n);
    MUST(amplux_set_grid(sim, grid));
    MUST(amplux_grid_destroy(grid));
    MUST(amplux_communicator_destroy(comm));
    MUST(amplux_add_volume_source(sim, &one, NULL));
    heat(sim, one, variable(3), 1);
    if (turn != -1 && turn != regrids - 1) continue;
    heap[turn >= 0] = (long)(mallinfo2().uordblks + mallinfo2().hblkhd);
    mapped[turn >= 0] = mapped_bytes();
  }
  /* Half of the smallest block, and of a page, for each regrid. */
  expect(heap[1] - heap[0] < 16 * regrids, "a flat heap");
  expect(mapped[1] - mapped[0] < 2048 * regrids, "no growth of mapped memory");
}

int main(int argc, char** argv) {
  amplux_communicator* comm = NULL;
  FAILS(amplux_communicator_create(0, &comm), AMPLUX_ERROR_INVALID_INPUT, "MPI is not running");
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  FAILS(amplux_communicator_create(MPI_Comm_c2f(MPI_COMM_NULL), &comm), AMPLUX_ERROR_INVALID_INPUT,
        "fortran_handle");

  /* The grid outlives both the communicator and the host's own. */
  MPI_Comm hosts = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &hosts);
  MUST(amplux_communicator_create(MPI_Comm_c2f(hosts), &comm));
  MPI_Comm_free(&hosts);
  deal(0);
  amplux_simulation* sim = lit(blocks(comm, n));
  a_failed_allocation_on_one_rank_fails_on_all(comm);
  MUST(amplux_communicator_destroy(comm));

  null_pointers_on_one_rank_fail_on_all(sim);
  blocks_in_a_float_state_give_the_same_as_one_array(sim);
  if (argc > 1) memory_is_flat_over_regrids(sim, strtol(argv[1], NULL, 10));

  /* One rank lets go while the others wait for it, and they do so when MPI has ended. */
  amplux_result* result = NULL;
  MUST(amplux_run(sim, 100, &result));
  if (rank == 0) MUST(amplux_simulation_destroy(sim));
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
  if (rank != 0) {
    FAILS(amplux_set_seed(sim, 2), AMPLUX_ERROR_INVALID_INPUT, "MPI has been finalised");
    MUST(amplux_simulation_destroy(sim));
  }
  const amplux_array out = variable(3);
  MUST(amplux_fetch_tally(result, AMPLUX_TALLY_HEATING, AMPLUX_STATISTIC_VALUE, &out));
  MUST(amplux_result_destroy(result));
  return 0;
}
