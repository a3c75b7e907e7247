// The small dense algebra of a multisecant Broyden method. It never sees a vector of the unknowns,
// only scalar products with the secants: the last few steps s_j that the unknowns took.
#pragma once

#include <array>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace amplux {

// The subspace that the secants span. A vector in it is given by its coefficients c, as
// sum_j c_j s_j. The effect of such a step is known from those of the secants.
class SecantSubspace {
 public:
  static constexpr int kSize = 8;  // the most secants; a missing one counts as 0
  using Vector = std::array<double, kSize>;
  // Row k has the scalar products of some vector k with each secant.
  using Products = std::vector<Vector>;

  // From the Gram matrix s_j . s_k, with the latest secant first, by Gram-Schmidt.
  explicit SecantSubspace(const Products& gram) {
    for (int s = 0; s < kSize; ++s) {
      Vector rest{};
      rest[s] = 1;
      for (int earlier = 0; earlier < s; ++earlier)
        add(rest, -dot(basis_[earlier], gram[s]), basis_[earlier]);
      const double square = dot(rest, times(gram, rest));
      if (square > kLeastSine * kLeastSine * gram[s][s])
        add(basis_[s], 1 / std::sqrt(square), rest);
    }
  }

  // The coefficients of the orthogonal projection P v of a vector v with these scalar products.
  Vector project(const Vector& products) const { return coefficients(times(basis_, products)); }

  // The coefficients of the step x in the subspace with x = P f(x), by Newton's method from x = 0.
  // Each Newton step is shortened until it lowers the residual; if none does, the best x so far is
  // returned. model(c) gives the Products of df/dc_j in row j and those of f in row kSize, or none
  // where f is not defined.
  template <class Model>
  Vector fixed_point(const Model& model) const {
    Iterate now = evaluate({}, model);
    for (int steps = 0; steps < kMostSteps && now.miss > kPrecision * length(now.x); ++steps) {
      const Vector step = solved(now.jacobian, now.residual);
      Iterate next;
      for (int cuts = 0; cuts < kMostCuts && !(next.miss < now.miss); ++cuts) {
        Vector x = now.x;
        add(x, -std::pow(0.25, cuts), step);
        next = evaluate(x, model);
      }
      if (!(next.miss < now.miss)) break;
      now = next;
    }
    return coefficients(now.x);
  }

 private:
  static constexpr int kMostSteps = 15;
  static constexpr int kMostCuts = 5;
  static constexpr double kPrecision = 1e-3;  // of the residual, relative to x
  // A secant is left out if the sine of its angle with the span of the later ones is below this.
  static constexpr double kLeastSine = 0.2;

  // A step x, the residual x - P f(x) and its Jacobian, all in the orthonormal basis.
  struct Iterate {
    Vector x{}, residual{};
    Products jacobian = Products(kSize);
    double miss = HUGE_VAL;  // the length of the residual
  };

  static double dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }
  static double length(const Vector& a) { return std::sqrt(dot(a, a)); }
  static Vector times(const Products& matrix, const Vector& vector) {
    Vector product{};
    for (int row = 0; row < kSize; ++row) product[row] = dot(matrix[row], vector);
    return product;
  }
  static void add(Vector& into, double factor, const Vector& other) {
    for (int i = 0; i < kSize; ++i) into[i] += factor * other[i];
  }

  // Of the secants, for a vector given in the orthonormal basis.
  Vector coefficients(const Vector& x) const {
    Vector sum{};
    for (int d = 0; d < kSize; ++d) add(sum, x[d], basis_[d]);
    return sum;
  }

  template <class Model>
  Iterate evaluate(const Vector& x, const Model& model) const {
    const Products products = model(coefficients(x));
    Iterate found{x, x};
    if (products.empty()) return found;
    add(found.residual, -1, times(basis_, products[kSize]));
    found.miss = length(found.residual);
    for (int row = 0; row < kSize; ++row) {
      add(found.jacobian[row], -1, times(basis_, times(products, basis_[row])));
      found.jacobian[row][row] += 1;
    }
    return found;
  }

  // Solves a linear system by Gauss-Jordan elimination. The answer is not finite if it is singular.
  static Vector solved(Products matrix, Vector right) {
    for (int column = 0; column < kSize; ++column) {
      int pivot = column;
      for (int row = column; row < kSize; ++row) {
        if (std::fabs(matrix[row][column]) > std::fabs(matrix[pivot][column])) pivot = row;
      }
      std::swap(matrix[column], matrix[pivot]);
      std::swap(right[column], right[pivot]);
      for (int row = 0; row < kSize; ++row) {
        if (row == column) continue;
        const double factor = matrix[row][column] / matrix[column][column];
        add(matrix[row], -factor, matrix[column]);
        right[row] -= factor * right[column];
      }
    }
    for (int row = 0; row < kSize; ++row) right[row] /= matrix[row][row];
    return right;
  }

  Products basis_ = Products(kSize);  // orthonormal, as coefficients; 0 for a secant left out
};

}  // namespace amplux
