// Results in HDF5 files, as docs/saving.md lays them out.
#pragma once

#include <string>

#include "result/result.hpp"

namespace amplux {

// The version of this library.
const char* this_release();

// Collective. Rank 0 writes one whole file.
void save_result(const Result& result, const std::string& path);

// Loads all cells, on the calling rank alone.
Result load_result(const std::string& path);

}  // namespace amplux
