// Results in HDF5 files, as docs/saving.md lays them out.
#pragma once

#include <string>

#include "result/result.hpp"

namespace amplux {

// The version of this library.
const char* this_release();

// Collective over `ranks`, which together hold all cells. Their rank 0 writes one whole file.
void save_result(const Result& result, const std::string& path, const Communicator& ranks);

// Loads all cells, on the calling rank alone.
Result load_result(const std::string& path);

}  // namespace amplux
