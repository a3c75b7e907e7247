// Scattering by one homogeneous sphere (Bohren & Huffman 1983, chapter 4; Wiscombe 1980).
#pragma once

#include <complex>
#include <vector>

#include "medium/dust/dust.hpp"

namespace amplux {

// The coefficients a[n] and b[n] of Mie's series for one sphere at one wavelength.
class MieSphere {
 public:
  // `x` is the circumference over the wavelength. The refractive index `m` has a positive imaginary
  // part for absorption. With gain the series is the steady solution, which a sphere has only below
  // its threshold of lasing.
  MieSphere(double x, std::complex<double> m);

  // The efficiencies Q_abs and Q_sca (cross sections over pi r^2), and the mean cosine of
  // scattering.
  const DustOpacity& efficiencies() const { return efficiencies_; }

  // Adds `weight` times the Mueller matrix at each cosine. Its s11 integrates to pi x^2 Q_sca.
  void add_matrix(const std::vector<double>& cosines, double weight, MatrixByAngle& sum) const;

 private:
  struct Term {
    std::complex<double> a, b;
  };
  std::vector<Term> terms_;  // from n = 1
  DustOpacity efficiencies_{};
};

}  // namespace amplux
