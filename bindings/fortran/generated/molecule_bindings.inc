! Generated from amplux.h and amplux_molecules.f90 by `make bindings`. Do not edit.

    procedure :: mass => molecule_mass
    procedure :: energies => molecule_energies
    procedure :: weights => molecule_weights
    procedure :: upper_levels => molecule_upper_levels
    procedure :: lower_levels => molecule_lower_levels
    procedure :: einstein_a => molecule_einstein_a
    procedure :: wavelengths => molecule_wavelengths
    procedure :: frequencies => molecule_frequencies
    procedure :: partners => molecule_partners
    procedure :: read => molecule_read
