// The optical depths across cells with which point_of_emission() favours their walls. They are in
// thermalisation lengths, and 0 below kLeastWallBiasTau. A table of zeros is returned empty.
#pragma once

#include "medium/dust/matter.hpp"
#include "medium/molecules/molecular_view.hpp"
#include "model/model.hpp"

namespace amplux {

// For dust that emits at these temperatures, at the peak of its spectrum. Collective.
NodeBuffer<float> wall_taus_of_dust(const Model& model, const Matter& matter,
                                    const WavelengthGroups& groups,
                                    const NodeBuffer<float>& temperature, int threads);

// For light of any wavelength: each kind of matter counts where it is most opaque. Collective.
NodeBuffer<float> wall_taus(const Model& model, const Matter& matter,
                            const WavelengthGroups& groups, const MolecularView& molecules,
                            int threads);

}  // namespace amplux
