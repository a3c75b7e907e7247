#include <memory>
#include <vector>

#include "output.hpp"
#include "setup/velocity.hpp"

using amplux::Simulation;
using amplux::Spectrum;
using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::call_to_add;
using amplux::capi::required;
using amplux::capi::vector_of;

struct amplux_spectrum {
  amplux::SharedSpectrum spectrum;
};

namespace {

template <class Make>
amplux_status create_spectrum(amplux_spectrum** spectrum, const Make& make) {
  return call([&] {
    amplux_spectrum*& out = required("spectrum", spectrum);
    out = new amplux_spectrum{std::make_shared<const Spectrum>(make())};
  });
}

amplux::SharedSpectrum shared_spectrum(const amplux_spectrum* handle) {
  return handle == nullptr ? nullptr : handle->spectrum;
}

// The wavelengths, then the values.
std::vector<double> table_of(const amplux_spectrum* handle) {
  const Spectrum& spectrum = *required("spectrum", handle).spectrum;
  std::vector<double> table = spectrum.numbers();
  table.erase(table.begin(), table.begin() + 2);  // the temperature and the line
  if (table.empty()) amplux::refuse("spectrum is ", spectrum.description(), "; expected a table");
  return table;
}

amplux::Shape table_shape_of(const std::vector<double>& table) {
  return {2, static_cast<std::int64_t>(table.size() / 2)};
}

}  // namespace

amplux_status amplux_spectrum_create_blackbody(double temperature, amplux_spectrum** spectrum) {
  return create_spectrum(spectrum, [&] { return Spectrum::blackbody(temperature); });
}

amplux_status amplux_spectrum_create_tabulated(const amplux_array* wavelengths,
                                               const amplux_array* values,
                                               amplux_spectrum** spectrum) {
  return create_spectrum(spectrum, [&] {
    const auto at = array_of("wavelengths", wavelengths);
    return Spectrum::tabulated(at.array(), array_of("values", values).array());
  });
}

amplux_status amplux_spectrum_create_line(double wavelength, amplux_spectrum** spectrum) {
  return create_spectrum(spectrum, [&] { return Spectrum::line(wavelength); });
}

amplux_status amplux_spectrum_shape(const amplux_spectrum* spectrum, int32_t* rank,
                                    int64_t shape[AMPLUX_MAX_RANK]) {
  return call([&] { amplux::capi::write_shape(table_shape_of(table_of(spectrum)), rank, shape); });
}

amplux_status amplux_spectrum_fetch(const amplux_spectrum* spectrum, const amplux_array* out) {
  return call([&] {
    const std::vector<double> table = table_of(spectrum);
    amplux::capi::write_output(out, table_shape_of(table), 0, 0,
                               [&](std::int64_t i, int /*component*/) { return table[i]; });
  });
}

amplux_status amplux_spectrum_destroy(amplux_spectrum* spectrum) {
  delete spectrum;
  return AMPLUX_OK;
}

amplux_status amplux_add_point_source(amplux_simulation* simulation, const double position[3],
                                      double luminosity, const amplux_spectrum* spectrum,
                                      const double velocity[3]) {
  return amplux_add_star(simulation, position, 0, luminosity, spectrum, velocity);
}

amplux_status amplux_add_star(amplux_simulation* simulation, const double position[3],
                              double radius, double luminosity, const amplux_spectrum* spectrum,
                              const double velocity[3]) {
  return call_to_add(simulation, [&](Simulation& sim) {
    amplux::PointSource star{vector_of("position", position), radius, luminosity,
                             shared_spectrum(spectrum)};
    if (velocity != nullptr) {
      star.velocity = amplux::checked_velocity("velocity", vector_of("velocity", velocity));
    }
    sim.add_source(star);
  });
}

amplux_status amplux_add_beam_source(amplux_simulation* simulation, const double position[3],
                                     const double direction[3], double luminosity,
                                     const amplux_spectrum* spectrum) {
  return call_to_add(simulation, [&](Simulation& sim) {
    sim.add_source(amplux::BeamSource{vector_of("position", position),
                                      vector_of("direction", direction), luminosity,
                                      shared_spectrum(spectrum)});
  });
}

amplux_status amplux_add_parallel_source(amplux_simulation* simulation, const double direction[3],
                                         double flux, const amplux_spectrum* spectrum) {
  return call_to_add(simulation, [&](Simulation& sim) {
    sim.add_source(
        amplux::DistantSource{vector_of("direction", direction), flux, shared_spectrum(spectrum)});
  });
}

amplux_status amplux_add_background(amplux_simulation* simulation, double intensity,
                                    const amplux_spectrum* spectrum) {
  return call_to_add(simulation, [&](Simulation& sim) {
    sim.add_source(amplux::DistantSource{std::nullopt, intensity, shared_spectrum(spectrum)});
  });
}

amplux_status amplux_add_cosmic_background(amplux_simulation* simulation, double temperature) {
  return call_to_add(simulation, [&](Simulation& sim) {
    const auto spectrum = std::make_shared<const Spectrum>(Spectrum::blackbody(temperature));
    const double intensity = amplux::kStefanBoltzmann / amplux::kPi * std::pow(temperature, 4);
    sim.add_source(amplux::DistantSource{std::nullopt, intensity, spectrum});
  });
}

amplux_status amplux_add_volume_source(amplux_simulation* simulation,
                                       const amplux_array* luminosity,
                                       const amplux_spectrum* spectrum) {
  return call(simulation, [&](Simulation& sim) {
    sim.add_volume_source(array_of("luminosity", luminosity).array(), shared_spectrum(spectrum));
  });
}

amplux_status amplux_clear_sources(amplux_simulation* simulation) {
  return call(simulation, [](Simulation& sim) { sim.clear_sources(); });
}
