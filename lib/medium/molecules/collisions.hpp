// The rates at which collisions move one kind of molecule between its levels.
#pragma once

#include <vector>

#include "base/log.hpp"
#include "medium/molecules/molecular_gas.hpp"

namespace amplux {

class Collisions {
 public:
  // Matches the partners to the molecule's tables. Refuses a missing partner, and the first cell
  // whose temperature is outside a table that it needs. It borrows its arguments.
  Collisions(const Molecules& molecules, std::int64_t kind, const Partition& partition,
             const Log& log);

  // Sets rates[from * levels + to], per second. `scratch` has a place for each level.
  void fill(std::int64_t cell, double* rates, double* scratch) const;

 private:
  // Which part of a partner's density goes with a table.
  enum class Part { kAll, kThermalPara, kThermalOrtho };
  struct Channel {
    const CollisionRates* table;
    std::vector<const double*> densities;  // they add up
    Part part;
  };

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
