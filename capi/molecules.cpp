#include "base/constants.hpp"
#include "io/text/lamda.hpp"
#include "molecule_handle.hpp"
#include "output.hpp"

using amplux::Molecule;
using amplux::capi::call;
using amplux::capi::checked;
using amplux::capi::required;

namespace {

amplux::Shape molecule_shape(const Molecule& molecule, const amplux_molecule_property& property) {
  switch (checked("property", property, AMPLUX_MOLECULE_PARTNERS)) {
    case AMPLUX_MOLECULE_MASS:
      return {};
    case AMPLUX_MOLECULE_ENERGIES:
    case AMPLUX_MOLECULE_WEIGHTS:
      return {static_cast<std::int64_t>(molecule.levels.size())};
    case AMPLUX_MOLECULE_PARTNERS:
      return {static_cast<std::int64_t>(molecule.collisions.size())};
    default:
      return {static_cast<std::int64_t>(molecule.lines.size())};
  }
}

double molecule_element(const Molecule& molecule, amplux_molecule_property property,
                        std::int64_t i) {
  switch (property) {
    case AMPLUX_MOLECULE_MASS:
      return molecule.mass;
    case AMPLUX_MOLECULE_ENERGIES:
      return molecule.levels[i].energy;
    case AMPLUX_MOLECULE_WEIGHTS:
      return molecule.levels[i].weight;
    case AMPLUX_MOLECULE_UPPER_LEVELS:
      return molecule.lines[i].upper;
    case AMPLUX_MOLECULE_LOWER_LEVELS:
      return molecule.lines[i].lower;
    case AMPLUX_MOLECULE_EINSTEIN_A:
      return molecule.lines[i].einstein_a;
    case AMPLUX_MOLECULE_WAVELENGTHS:
      return amplux::kLightSpeed / molecule.lines[i].frequency;
    default:
      return static_cast<int>(molecule.collisions[i].partner);
  }
}

}  // namespace

amplux_status amplux_molecule_read(const char* path, amplux_molecule** molecule) {
  return call([&] {
    amplux_molecule*& out = required("molecule", molecule);
    const auto file = amplux::io::Text::read(&required("path", path));
    out = new amplux_molecule{std::make_shared<const Molecule>(amplux::io::molecule_in(file))};
  });
}

amplux_status amplux_molecule_destroy(amplux_molecule* molecule) {
  delete molecule;
  return AMPLUX_OK;
}

amplux_status amplux_molecule_shape(const amplux_molecule* molecule,
                                    amplux_molecule_property property, int32_t* rank,
                                    int64_t shape[AMPLUX_MAX_RANK]) {
  return call([&] {
    const Molecule& held = *required("molecule", molecule).molecule;
    amplux::capi::write_shape(molecule_shape(held, property), rank, shape);
  });
}

amplux_status amplux_molecule_fetch(const amplux_molecule* molecule,
                                    amplux_molecule_property property, const amplux_array* out) {
  return call([&] {
    const Molecule& held = *required("molecule", molecule).molecule;
    amplux::capi::write_output(
        out, molecule_shape(held, property), 0, 0,
        [&](std::int64_t i, int /*component*/) { return molecule_element(held, property, i); });
  });
}
