// The handle of a kind of dust.
#pragma once

#include <memory>

#include "amplux.h"
#include "medium/dust/dust.hpp"

struct amplux_dust {
  std::shared_ptr<const amplux::Dust> dust;
};
