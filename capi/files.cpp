// Each function reads a table, and hands its columns to the function that takes them as arrays.
#include <vector>

#include "boundary.hpp"
#include "io/text/readers.hpp"

using amplux::capi::required;
using amplux::io::Text;

namespace {

amplux_array descriptor_of(std::vector<double>& column) {
  amplux_array array{};
  array.data = column.data();
  array.rank = 1;
  array.shape[0] = static_cast<int64_t>(column.size());
  return array;
}

template <class Read>
amplux_status read_table(const char* path, const char* columns, const Read& read) {
  return amplux::capi::call(
      [&] { read(Text::read(&required("path", path)), columns == nullptr ? "" : columns); });
}

}  // namespace

amplux_status amplux_dust_read(const char* path, const char* columns, double dust_mass,
                               amplux_dust** dust) {
  amplux::io::OpacityTable table;
  const amplux_status status = read_table(path, columns, [&](const Text& file, const char* labels) {
    table = amplux::io::opacities_in(file, labels, dust_mass);
  });
  if (status != AMPLUX_OK) return status;
  const amplux_array arrays[] = {descriptor_of(table.wavelengths), descriptor_of(table.absorption),
                                 descriptor_of(table.scattering), descriptor_of(table.asymmetry)};
  return amplux_dust_create(&arrays[0], &arrays[1], &arrays[2], &arrays[3],
                            AMPLUX_PHASE_HENYEY_GREENSTEIN, dust);
}

amplux_status amplux_dust_read_mie(const char* path, const char* columns, const amplux_array* radii,
                                   const amplux_array* size_distribution, double bulk_density,
                                   amplux_dust** dust) {
  amplux::io::OpticalConstants table;
  const amplux_status status = read_table(path, columns, [&](const Text& file, const char* labels) {
    table = amplux::io::optical_constants_in(file, labels);
  });
  if (status != AMPLUX_OK) return status;
  const amplux_array arrays[] = {descriptor_of(table.wavelengths), descriptor_of(table.n),
                                 descriptor_of(table.k)};
  return amplux_dust_create_mie(&arrays[0], &arrays[1], &arrays[2], radii, size_distribution,
                                bulk_density, dust);
}

amplux_status amplux_spectrum_read(const char* path, const char* columns,
                                   amplux_spectrum** spectrum) {
  amplux::io::SpectrumTable table;
  const amplux_status status = read_table(path, columns, [&](const Text& file, const char* labels) {
    table = amplux::io::spectrum_in(file, labels);
  });
  if (status != AMPLUX_OK) return status;
  const amplux_array arrays[] = {descriptor_of(table.wavelengths), descriptor_of(table.values)};
  return amplux_spectrum_create_tabulated(&arrays[0], &arrays[1], spectrum);
}
