// One kind of dust in the cells of a grid.
#pragma once

#include <memory>
#include <vector>

#include "comm/partition.hpp"
#include "medium/dust/mixture_view.hpp"

namespace amplux {

// Dust with its Mueller matrix where kernels can read it.
class Grains {
 public:
  explicit Grains(std::shared_ptr<const Dust> dust);

  const Dust& dust() const { return *dust_; }
  MatrixView matrix() const;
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

struct DustCloud {
  std::shared_ptr<const Grains> grains;
  double densest = 0;            // in kg/m^3
  NodeBuffer<float> by_densest;  // the density of each cell over that

  // Copies a user's array, and refuses the first bad cell. Collective.
  DustCloud(std::shared_ptr<const Grains> of, const Partition& partition, const Array& density,
            int threads);

  double density(std::int64_t cell) const { return densest * by_densest[cell]; }
};

}  // namespace amplux
