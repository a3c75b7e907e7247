// Physical constants in SI units, exact since 2019.
#pragma once

namespace amplux {

inline constexpr double kPlanck = 6.62607015e-34;
inline constexpr double kBoltzmann = 1.380649e-23;
inline constexpr double kLightSpeed = 299792458;
inline constexpr double kStefanBoltzmann = 5.670374419e-8;  // to these digits

// h c / k: Planck's law depends on this over wavelength times temperature.
inline constexpr double kSecondRadiationConstant = kPlanck * kLightSpeed / kBoltzmann;

}  // namespace amplux
