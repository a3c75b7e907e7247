"""
The energy levels, lines and collision rates of a molecule or an atom, from [`read_molecule`](@ref),
in SI units. Levels and lines are in the order of the file, and count from 1.

- `mass`
- `energies` and statistical `weights`: by level
- `upper_levels`, `lower_levels`, `einstein_a`, `wavelengths`, `frequencies`: by line
- `partners`: those that it has collision rates for, as [`set_collision_partner!`](@ref) names them
"""
struct Molecule <: Object
    handle::Handle{CAPI.amplux_molecule}
end

from_one(levels) = Int.(levels) .+ 1
partner_names(codes) = Symbol[label(CAPI.amplux_partner(Int(code))) for code in codes]

"The library's property behind each of a molecule's, and the function that converts it."
const MOLECULE_PROPERTIES = (
    :mass => (CAPI.AMPLUX_MOLECULE_MASS, only),
    :energies => (CAPI.AMPLUX_MOLECULE_ENERGIES, identity),
    :weights => (CAPI.AMPLUX_MOLECULE_WEIGHTS, identity),
    :upper_levels => (CAPI.AMPLUX_MOLECULE_UPPER_LEVELS, from_one),
    :lower_levels => (CAPI.AMPLUX_MOLECULE_LOWER_LEVELS, from_one),
    :einstein_a => (CAPI.AMPLUX_MOLECULE_EINSTEIN_A, identity),
    :wavelengths => (CAPI.AMPLUX_MOLECULE_WAVELENGTHS, identity),
    :frequencies => (CAPI.AMPLUX_MOLECULE_WAVELENGTHS,
                     metres -> CAPI.AMPLUX_SPEED_OF_LIGHT ./ metres),
    :partners => (CAPI.AMPLUX_MOLECULE_PARTNERS, partner_names),
)

Base.propertynames(::Molecule) = map(first, MOLECULE_PROPERTIES)

function Base.getproperty(molecule::Molecule, name::Symbol)
    entry = lookup(MOLECULE_PROPERTIES, name)
    entry === nothing && return getfield(molecule, name)
    property, finish = entry
    finish(output_array(CAPI.amplux_molecule_shape, CAPI.amplux_molecule_fetch, molecule, property))
end

function Base.show(io::IO, molecule::Molecule)
    isopen(molecule) || return print(io, "Molecule(closed)")
    print(io, "Molecule(", length(molecule.energies), " levels, ", length(molecule.upper_levels),
          " lines)")
end
