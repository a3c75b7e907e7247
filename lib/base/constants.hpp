// Physical constants in SI units, exact since 2019.
#pragma once

namespace amplux {

inline constexpr double kPlanck = 6.62607015e-34;           // J s
inline constexpr double kBoltzmann = 1.380649e-23;          // J/K
inline constexpr double kLightSpeed = 299792458;            // m/s
inline constexpr double kStefanBoltzmann = 5.670374419e-8;  // W/m^2/K^4, rounded to these digits

// h c / k, in m K. Planck's law depends on this over wavelength times temperature.
inline constexpr double kSecondRadiationConstant = kPlanck * kLightSpeed / kBoltzmann;

}  // namespace amplux
