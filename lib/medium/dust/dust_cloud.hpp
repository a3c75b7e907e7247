// One kind of dust in the cells of a grid.
#pragma once

#include <memory>
#include <vector>

#include "comm/partition.hpp"
#include "medium/dust/mixture_view.hpp"

namespace amplux {

// A Dust, with its Mueller matrix and the alias tables for its scattering angle in memory that
// kernels can read.
class Grains {
 public:
  explicit Grains(std::shared_ptr<const Dust> dust);

  const Dust& dust() const { return *dust_; }
  MatrixView matrix() const;
  // Beyond the dust's table, the optics are those of its nearest end.
  GroupOptics optics_at(double wavelength) const;
  // The wavelengths at which groups must end, so that no opacity changes much within one.
  std::vector<double> breaks() const;
  Digest digest() const;

 private:
  std::shared_ptr<const Dust> dust_;
  Buffer<float> versines_;
  Buffer<AngleColumn> columns_;
  Buffer<Mueller> elements_;
};

// Grains and their density on the whole grid. The density is kept relative to its maximum, so that
// a float holds it in any unit.
struct DustCloud {
  std::shared_ptr<const Grains> grains;
  double densest = 0;                  // the largest density, in kg/m^3
  NodeBuffer<float> relative_density;  // each cell's density, over the largest

  // Copies a user's array, and refuses the first bad cell. Collective.
  DustCloud(std::shared_ptr<const Grains> of, const Partition& partition, const Array& density,
            int threads);

  double density(std::int64_t cell) const { return densest * relative_density[cell]; }
};

}  // namespace amplux
