#include "medium/dust/mie.hpp"

#include <algorithm>
#include <cmath>

namespace amplux {
namespace {

using Complex = std::complex<double>;

// Without the guards against overflow of the library's division, which cost most of its time.
double inverse(double z) { return 1 / z; }
Complex inverse(Complex z) { return std::conj(z) * (1 / std::norm(z)); }

// psi[n + 1] / psi[n] of the Riccati-Bessel function of z, for n from `first` to `last`; entries
// below `first` stay 0. The downward recurrence is stable for any z. It forgets its arbitrary start
// only above n = |z|, and there to double precision within 8 |z|^(1/3) steps.
template <class T>
std::vector<T> bessel_ratios(T z, std::int64_t first, std::int64_t last) {
  const double size = std::abs(z);
  const auto start = std::max(last, static_cast<std::int64_t>(size + 8 * std::cbrt(size))) + 16;
  const T over_z = inverse(z);
  std::vector<T> ratios(last + 1);
  T ratio = 0;
  for (std::int64_t n = start; n >= first; --n) {
    ratio = inverse(static_cast<double>(2 * n + 3) * over_z - ratio);
    if (n <= last) ratios[n] = ratio;
  }
  return ratios;
}

double real_dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

}  // namespace

// With xi = psi - i chi and r = psi[n + 1](mx) / psi[n](mx), the recurrences turn Bohren &
// Huffman's (4.88) into (T psi[n] + psi[n + 1]) / (T xi[n] + xi[n + 1]), where
//   T = (n + 1) (1 / m^2 - 1) / x - r / m  for a[n],  and  T = -m r  for b[n].
// Nothing cancels in this form as x goes to 0. By the Wronskian, a term's absorption Re a - |a|^2
// is -Im T / |denominator|^2, so it is not a difference either, and is exactly 0 for a real m.
MieSphere::MieSphere(double x, Complex m) {
  // Wiscombe's count of terms, and two more for the absorption of small spheres.
  const auto count = static_cast<std::int64_t>(x + 4.05 * std::cbrt(x) + 4);
  // psi(x) oscillates up to n = x, where its upward recurrence is stable; then it decays.
  const auto turning = static_cast<std::int64_t>(x);
  const std::vector<Complex> inside = bessel_ratios(m * x, 1, count);
  const std::vector<double> outside = bessel_ratios(x, turning, count);
  const Complex over_m = inverse(m);
  const Complex contrast = (1.0 - m) * (1.0 + m) * over_m * over_m / x;

  double psi_before = std::sin(x);
  double chi_before = std::cos(x);
  double psi = turning > 0 ? psi_before / x - chi_before : psi_before * outside[0];
  double chi = chi_before / x + psi_before;
  double absorption = 0;
  double scattering = 0;
  double forward = 0;
  terms_.reserve(count);
  for (std::int64_t i = 1; i <= count; ++i) {
    const auto n = static_cast<double>(i);
    const double order = 2 * n + 1;
    const double psi_next = i < turning ? order / x * psi - psi_before : psi * outside[i];
    const double chi_next = order / x * chi - chi_before;
    const auto coefficient = [&](Complex t) {
      const Complex p = t * psi + psi_next;
      const Complex q = t * chi + chi_next;
      const Complex over = inverse(Complex(p.real() + q.imag(), p.imag() - q.real()));
      absorption -= order * t.imag() * std::norm(over);
      return p * over;
    };
    const Term term{coefficient((n + 1) * contrast - inside[i] * over_m),
                    coefficient(-m * inside[i])};
    scattering += order * (std::norm(term.a) + std::norm(term.b));
    forward += order / (n * (n + 1)) * real_dot(term.a, term.b);
    if (i > 1) {
      const Term& last = terms_.back();
      forward += (n - 1) * (n + 1) / n * (real_dot(last.a, term.a) + real_dot(last.b, term.b));
    }
    terms_.push_back(term);
    psi_before = psi;
    chi_before = chi;
    psi = psi_next;
    chi = chi_next;
  }
  efficiencies_ = {2 * absorption / (x * x), 2 * scattering / (x * x),
                   scattering > 0 ? 2 * forward / scattering : 0};
}

// The sums are those of S1 + S2 and S1 - S2, which take half the products (Wiscombe 1980).
void MieSphere::add_matrix(const std::vector<double>& cosines, double weight,
                           MatrixByAngle& sum) const {
  constexpr std::size_t kBlock = 128;
  using Block = std::array<double, kBlock>;
  for (std::size_t first = 0; first < cosines.size(); first += kBlock) {
    const std::size_t size = std::min(kBlock, cosines.size() - first);
    Block mu{}, pi{}, pi_before{}, plus_re{}, plus_im{}, minus_re{}, minus_im{};
    std::copy_n(&cosines[first], size, mu.begin());
    pi.fill(1);
    double n = 0;
    for (const Term& term : terms_) {
      n += 1;
      const double factor = (2 * n + 1) / (n * (n + 1));
      const double growth = (n + 1) / n;
      const Complex plus = factor * (term.a + term.b);
      const Complex minus = factor * (term.a - term.b);
      for (std::size_t i = 0; i < size; ++i) {
        const double s = mu[i] * pi[i];
        const double t = s - pi_before[i];
        const double tau = n * t - pi_before[i];
        plus_re[i] += plus.real() * (pi[i] + tau);
        plus_im[i] += plus.imag() * (pi[i] + tau);
        minus_re[i] += minus.real() * (pi[i] - tau);
        minus_im[i] += minus.imag() * (pi[i] - tau);
        pi_before[i] = pi[i];
        pi[i] = s + growth * t;
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      const Complex s1(0.5 * (plus_re[i] + minus_re[i]), 0.5 * (plus_im[i] + minus_im[i]));
      const Complex s2(0.5 * (plus_re[i] - minus_re[i]), 0.5 * (plus_im[i] - minus_im[i]));
      const double s11 = 0.5 * (std::norm(s2) + std::norm(s1));
      const double s12 = 0.5 * (std::norm(s2) - std::norm(s1));
      const Complex cross = s2 * std::conj(s1);
      const std::array<double, 6> s{s11, s12, s11, cross.real(), cross.imag(), cross.real()};
      for (std::size_t j = 0; j < s.size(); ++j) sum[first + i][j] += weight * s[j];
    }
  }
}

}  // namespace amplux
