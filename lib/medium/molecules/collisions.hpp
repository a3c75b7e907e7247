// The rates at which collisions move one kind of molecule between its energy levels.
#pragma once

#include <vector>

#include "base/log.hpp"
#include "medium/molecules/molecular_gas.hpp"

namespace amplux {

// Downward rates are the density of each partner times its tabulated coefficient, which is linear
// in temperature between the table's columns. Upward rates follow by detailed balance.
class Collisions {
 public:
  // Matches the partners to the molecule's tables. Refuses a missing partner, and the first cell
  // whose temperature is outside a table that it needs. It borrows its arguments.
  Collisions(const Molecules& molecules, std::int64_t kind, const Partition& partition,
             const Log& log);

  // Sets rates[from * levels + to], per second. `scratch` has a place for each level.
  void fill(std::int64_t cell, double* rates, double* scratch) const;

 private:
  // The part of a partner's density that goes with a table: all of it, or the para or ortho
  // fraction of H2 in LTE.
  enum class Part { kAll, kThermalPara, kThermalOrtho };
  // A table of rate coefficients, and the density that multiplies it.
  struct Channel {
    const CollisionRates* table;
    std::vector<const double*> densities;  // by cell, per m^3; their sum is used
    Part part;
  };

  // Pairs the given densities of H2, para-H2 and ortho-H2 with the tables that the molecule has.
  void match_hydrogen(const std::string& where, const Log& log);
  double density_for(const Channel& channel, std::int64_t cell) const;
  const CollisionRates* table_of(Partner partner) const;
  // By cell, per m^3; null if it is not given.
  const double* density_of(Partner partner) const;

  const Molecules& molecules_;
  const MolecularGas& gas_;
  std::string name_;
  std::vector<Channel> channels_;
};

}  // namespace amplux
