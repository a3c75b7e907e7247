// MpiBackend over MPI. Amplux is not linked to an MPI library: the functions are looked up in the
// one that the calling program has loaded. So a program without MPI needs none, and no program has
// two.
#include "comm/mpi_backend.hpp"
#include "base/error.hpp"

#ifndef AMPLUX_MPI

std::shared_ptr<amplux::MpiBackend> amplux::MpiBackend::over(std::int64_t /*fortran_handle*/) {
  refuse("this build of Amplux has no MPI; build it where mpi.h is found, with -DAMPLUX_MPI=ON");
}

#else

#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <dlfcn.h>
#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>

#include "base/assert.hpp"

namespace amplux {
namespace {

void* find_symbol(const char* name) {
  // Python and Julia keep a module's libraries out of the global scope.
  static std::atomic<void*> library{RTLD_DEFAULT};
  if (void* const found = dlsym(library, name)) return found;
  for (const char* file :
       {"libmpi.so.40", "libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12", "libmpi.so"}) {
    if (library != RTLD_DEFAULT) break;
    if (void* const loaded = dlopen(file, RTLD_LAZY | RTLD_NOLOAD)) library = loaded;
  }
  return dlsym(library, name);
}

void* symbol(const char* name) {
  void* const found = find_symbol(name);
  if (found == nullptr) refuse("the host's MPI library has no ", name, "; expected MPI 3 or later");
  return found;
}

void check(const char* name, int status) {
  if (status != MPI_SUCCESS) throw std::runtime_error(text(name, " failed with code ", status));
}

#define AMPLUX_FIND(name) reinterpret_cast<decltype(&(name))>(symbol(#name))
#define AMPLUX_CALL(name, ...) check(#name, AMPLUX_FIND(name)(__VA_ARGS__))

// Open MPI's constants are the addresses of objects in its library. Those of the others are
// numbers.
#ifdef OPEN_MPI
constexpr bool kOpenMpi = true;
#undef OMPI_PREDEFINED_GLOBAL
#define OMPI_PREDEFINED_GLOBAL(type, global) static_cast<type>(symbol(#global))
MPI_Comm from_fortran(MPI_Fint handle) { return AMPLUX_FIND(MPI_Comm_f2c)(handle); }
#else
constexpr bool kOpenMpi = false;
MPI_Comm from_fortran(MPI_Fint handle) { return MPI_Comm_f2c(handle); }
#endif

bool is_finalized() {
  int finalized = 0;
  AMPLUX_CALL(MPI_Finalized, &finalized);
  return finalized != 0;
}

MPI_Comm checked_communicator(std::int64_t fortran_handle) {
  int started = 0;
  if (find_symbol("MPI_Initialized") != nullptr) AMPLUX_CALL(MPI_Initialized, &started);
  if (started == 0 || is_finalized()) {
    refuse("MPI is not running; expected the host to have started it, from a shared library");
  }
  if ((find_symbol("ompi_mpi_comm_world") != nullptr) != kOpenMpi) {
    refuse("the host's MPI is ", kOpenMpi ? "not " : "", "Open MPI, unlike the one that Amplux ",
           "was built for; build Amplux with the host's mpi.h");
  }
  const auto handle = static_cast<MPI_Fint>(fortran_handle);
  MPI_Comm comm = handle == fortran_handle ? from_fortran(handle) : MPI_COMM_NULL;
  int between_groups = 0;
  const bool exists = comm != MPI_Comm{} && comm != MPI_COMM_NULL;
  if (exists) AMPLUX_CALL(MPI_Comm_test_inter, comm, &between_groups);
  if (!exists || between_groups != 0) {
    refuse("fortran_handle is ", fortran_handle, "; expected that of an intracommunicator");
  }
  return comm;
}

// The most ranks that count as one node, or 0 for a setting that is not understood. A device cannot
// read memory that processes share.
std::int64_t ranks_per_node() {
  if (kDeviceBuild) return 1;
  const char* const setting = std::getenv("AMPLUX_RANKS_PER_NODE");
  if (setting == nullptr || *setting == '\0') return std::numeric_limits<int>::max();
  char* end = nullptr;
  const std::int64_t most = std::strtoll(setting, &end, 10);
  return *end == '\0' ? most : 0;
}

// Owns the communicators of each RankGroup, which it derives from that of the calling program.
class LoadedMpi final : public MpiBackend {
 public:
  void connect(MPI_Comm host) {
    MPI_Comm& all = group(RankGroup::kAll);
    AMPLUX_CALL(MPI_Comm_dup, host, &all);
    AMPLUX_CALL(MPI_Comm_set_errhandler, all, MPI_ERRORS_RETURN);
    AMPLUX_CALL(MPI_Comm_rank, all, &rank);
    AMPLUX_CALL(MPI_Comm_size, all, &size);
    std::int64_t most = ranks_per_node();
    reduce(RankGroup::kAll, Reduction::kLeastInteger, &most, sizeof(most));
    if (most < 1) refuse("AMPLUX_RANKS_PER_NODE is set; expected a whole number of at least 1");

    MPI_Comm machine = MPI_COMM_NULL;
    AMPLUX_CALL(MPI_Comm_split_type, all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    AMPLUX_CALL(MPI_Comm_rank, machine, &node_rank);
    MPI_Comm& node = group(RankGroup::kNode);
    AMPLUX_CALL(MPI_Comm_split, machine, static_cast<int>(node_rank / most), 0, &node);
    AMPLUX_CALL(MPI_Comm_free, &machine);
    AMPLUX_CALL(MPI_Comm_rank, node, &node_rank);
    AMPLUX_CALL(MPI_Comm_size, node, &node_size);
    AMPLUX_CALL(MPI_Comm_split, all, node_rank == 0 ? 0 : MPI_UNDEFINED, 0,
                &group(RankGroup::kLeaders));
  }

  ~LoadedMpi() override {
    int finalized = 0;
    if (getpid() == process_ && finalized_(&finalized) == MPI_SUCCESS && finalized == 0) {
      for (MPI_Comm& comm : groups_) {
        if (comm != none_) free_(&comm);
      }
    }
  }

  void require_running() const override {
    if (getpid() != process_) refuse("this process is a fork, which cannot use its parent's MPI");
    if (is_finalized()) refuse("MPI has been finalised, so the ranks cannot reach each other");
  }

  void start_round() override {
    AMPLUX_CALL(MPI_Iallreduce, MPI_IN_PLACE, &round, sizeof(round) / sizeof(round.step),
                MPI_UINT64_T, MPI_SUM, group(RankGroup::kAll), &request_);
  }

  bool round_is_over() override {
    int over = 0;
    AMPLUX_CALL(MPI_Test, &request_, &over, MPI_STATUS_IGNORE);
    return over != 0;
  }

  void reduce(RankGroup among, Reduction reduction, void* data, std::size_t bytes) override {
    const std::array types{MPI_BYTE, MPI_DOUBLE, MPI_INT64_T};
    const std::array operations{MPI_BOR, MPI_SUM, MPI_MIN};
    const auto which = static_cast<std::size_t>(reduction);
    in_parts(data, bytes, [&](char* part, int length) {
      AMPLUX_CALL(MPI_Allreduce, MPI_IN_PLACE, part, length / (which == 0 ? 1 : 8), types[which],
                  operations[which], group(among));
    });
  }

  void broadcast(RankGroup among, int root, void* data, std::size_t bytes) override {
    in_parts(data, bytes, [&](char* part, int length) {
      AMPLUX_CALL(MPI_Bcast, part, length, MPI_BYTE, root, group(among));
    });
  }

  void send(int to, const void* data, std::size_t bytes) override {
    AMPLUX_EXPECT(bytes <= std::numeric_limits<int>::max());
    AMPLUX_CALL(MPI_Send, data, static_cast<int>(bytes), MPI_BYTE, to, 0, group(RankGroup::kAll));
  }

  void receive(int from, void* data, std::size_t bytes) override {
    AMPLUX_CALL(MPI_Recv, data, static_cast<int>(bytes), MPI_BYTE, from, 0, group(RankGroup::kAll),
                MPI_STATUS_IGNORE);
  }

 private:
  // MPI counts in int, and a reduction takes a buffer of its own as large as the message.
  template <class Pass>
  static void in_parts(void* data, std::size_t bytes, const Pass& pass) {
    constexpr std::size_t kPart = std::size_t{1} << 24U;
    for (std::size_t at = 0; at < bytes; at += kPart) {
      pass(static_cast<char*>(data) + at, static_cast<int>(std::min(kPart, bytes - at)));
    }
  }

  MPI_Comm& group(RankGroup which) { return groups_[static_cast<std::size_t>(which)]; }

  pid_t process_ = getpid();
  // Looked up beforehand, so that the destructor cannot throw.
  decltype(&MPI_Finalized) finalized_ = AMPLUX_FIND(MPI_Finalized);
  decltype(&MPI_Comm_free) free_ = AMPLUX_FIND(MPI_Comm_free);
  MPI_Comm none_ = MPI_COMM_NULL;
  std::array<MPI_Comm, 3> groups_{none_, none_, none_};
  MPI_Request request_{};
};

// The backend is an attribute of the caller's communicator. So it is made once, however many grids
// follow, and releasing a handle frees nothing of MPI's while that communicator lives.
int attribute_key() {
  int key = 0;
  AMPLUX_CALL(
      MPI_Comm_create_keyval,
      [](MPI_Comm, int, void*, void*, void*, int* copied) {
        *copied = 0;
        return MPI_SUCCESS;
      },
      [](MPI_Comm, int, void* kept, void*) {
        delete static_cast<std::shared_ptr<MpiBackend>*>(kept);
        return MPI_SUCCESS;
      },
      &key, nullptr);
  return key;
}

}  // namespace

std::shared_ptr<MpiBackend> MpiBackend::over(std::int64_t fortran_handle) {
  MPI_Comm host = checked_communicator(fortran_handle);
  static const int key = attribute_key();
  void* kept = nullptr;
  int found = 0;
  AMPLUX_CALL(MPI_Comm_get_attr, host, key, static_cast<void*>(&kept), &found);
  if (found != 0) return *static_cast<std::shared_ptr<MpiBackend>*>(kept);
  const auto backend = std::make_shared<LoadedMpi>();
  backend->connect(host);
  AMPLUX_CALL(MPI_Comm_set_attr, host, key, new std::shared_ptr<MpiBackend>(backend));
  return backend;
}

}  // namespace amplux

#endif
