// What a host of the random calls holds.
#pragma once

#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "../model.hpp"

namespace capi_test {

/// Those of this thread, which a busy machine does not change.
inline double processor_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// A new folder for a host's files, which goes when the host does.
class Folder {
 public:
  Folder() {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
  }
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string operator/(const std::string& name) const { return path_ + '/' + name; }

 private:
  std::string path_ = std::filesystem::temp_directory_path() / "amplux-XXXXXX";
};

struct Host {
  static constexpr const char* kCheckpoint = "checkpoint.h5";

  template <class... Objects>
  using Lists = std::tuple<std::vector<std::unique_ptr<Objects, Destroy>>...>;

  template <class Object>
  auto& all() {
    return std::get<std::vector<std::unique_ptr<Object, Destroy>>>(handles);
  }

  /// Cancels a call that takes too long, since a wild model may have no end.
  static std::int32_t watch(std::int64_t /*done*/, std::int64_t /*total*/, double /*seconds*/,
                            void* data) {
    Host& host = *static_cast<Host*>(data);
    if (processor_seconds() < host.call_began + host.patience) return 0;
    host.was_timed = true;
    return 1;
  }

  double shortest, longest;  // the wavelengths that its models are about
  double patience;           // in seconds
  double call_began = 0;
  bool was_timed = false;  // the clock has ended a call, so its results do not repeat
  Lists<amplux_grid, amplux_geometry, amplux_simulation, amplux_dust, amplux_molecule,
        amplux_spectrum, amplux_result>
      handles{};
  std::map<const amplux_simulation*, Shape> cells{};
  bool has_wavelengths = false;
  Folder folder{};
};

}  // namespace capi_test
