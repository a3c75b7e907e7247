! Generated from amplux.h and amplux_simulations.f90 by `make bindings`. Do not edit.

    procedure :: create => simulation_create
    procedure :: set_grid => simulation_set_grid
    procedure, private :: simulation_set_medium, simulation_set_medium_real64, &
        simulation_set_medium_real32
    generic :: set_medium => simulation_set_medium, simulation_set_medium_real64, &
        simulation_set_medium_real32
    procedure, private :: simulation_add_dust, simulation_add_dust_real64, &
        simulation_add_dust_real32
    generic :: add_dust => simulation_add_dust, simulation_add_dust_real64, &
        simulation_add_dust_real32
    procedure :: clear_dust => simulation_clear_dust
    procedure, private :: simulation_add_molecule, simulation_add_molecule_real64, &
        simulation_add_molecule_real32
    generic :: add_molecule => simulation_add_molecule, simulation_add_molecule_real64, &
        simulation_add_molecule_real32
    procedure :: clear_gas => simulation_clear_gas
    procedure :: add_camera => simulation_add_camera
    procedure, private :: simulation_run, simulation_run_int32
    generic :: run => simulation_run, simulation_run_int32
    procedure, private :: simulation_solve_dust_temperature, &
        simulation_solve_dust_temperature_int32
    generic :: solve_dust_temperature => simulation_solve_dust_temperature, &
        simulation_solve_dust_temperature_int32
    procedure, private :: simulation_solve_populations, simulation_solve_populations_int32
    generic :: solve_populations => simulation_solve_populations, &
        simulation_solve_populations_int32
    procedure, private :: simulation_solve_saturation, simulation_solve_saturation_int32, &
        simulation_solve_saturation_real64, simulation_solve_saturation_real64_int32, &
        simulation_solve_saturation_real32, simulation_solve_saturation_real32_int32
    generic :: solve_saturation => simulation_solve_saturation, simulation_solve_saturation_int32, &
        simulation_solve_saturation_real64, simulation_solve_saturation_real64_int32, &
        simulation_solve_saturation_real32, simulation_solve_saturation_real32_int32
    procedure :: estimate_multiplication => simulation_estimate_multiplication
    procedure :: estimate_critical_gain => simulation_estimate_critical_gain
    procedure :: set_log_callback => simulation_set_log_callback
    procedure :: set_boundaries => simulation_set_boundaries
    procedure :: set_floor_albedo => simulation_set_floor_albedo
    procedure :: set_length_unit => simulation_set_length_unit
    procedure, private :: simulation_set_wavelengths, simulation_set_wavelengths_real64, &
        simulation_set_wavelengths_real32
    generic :: set_wavelengths => simulation_set_wavelengths, simulation_set_wavelengths_real64, &
        simulation_set_wavelengths_real32
    procedure, private :: simulation_set_dust_density, simulation_set_dust_density_real64, &
        simulation_set_dust_density_real32
    generic :: set_dust_density => simulation_set_dust_density, &
        simulation_set_dust_density_real64, simulation_set_dust_density_real32
    procedure, private :: simulation_set_dust_temperature, simulation_set_dust_temperature_real64, &
        simulation_set_dust_temperature_real32
    generic :: set_dust_temperature => simulation_set_dust_temperature, &
        simulation_set_dust_temperature_real64, simulation_set_dust_temperature_real32
    procedure, private :: simulation_set_dust_heating, simulation_set_dust_heating_real64, &
        simulation_set_dust_heating_real32
    generic :: set_dust_heating => simulation_set_dust_heating, &
        simulation_set_dust_heating_real64, simulation_set_dust_heating_real32
    procedure, private :: simulation_set_velocity, simulation_set_velocity_real64, &
        simulation_set_velocity_real32
    generic :: set_velocity => simulation_set_velocity, simulation_set_velocity_real64, &
        simulation_set_velocity_real32
    procedure, private :: simulation_add_lyman_alpha, simulation_add_lyman_alpha_real64, &
        simulation_add_lyman_alpha_real32
    generic :: add_lyman_alpha => simulation_add_lyman_alpha, simulation_add_lyman_alpha_real64, &
        simulation_add_lyman_alpha_real32
    procedure, private :: simulation_add_electrons, simulation_add_electrons_real64, &
        simulation_add_electrons_real32
    generic :: add_electrons => simulation_add_electrons, simulation_add_electrons_real64, &
        simulation_add_electrons_real32
    procedure, private :: simulation_set_populations, simulation_set_populations_real64, &
        simulation_set_populations_real32
    generic :: set_populations => simulation_set_populations, simulation_set_populations_real64, &
        simulation_set_populations_real32
    procedure, private :: simulation_set_collision_partner, &
        simulation_set_collision_partner_real64, simulation_set_collision_partner_real32
    generic :: set_collision_partner => simulation_set_collision_partner, &
        simulation_set_collision_partner_real64, simulation_set_collision_partner_real32
    procedure :: add_point_source => simulation_add_point_source
    procedure :: add_star => simulation_add_star
    procedure :: add_beam_source => simulation_add_beam_source
    procedure :: add_parallel_source => simulation_add_parallel_source
    procedure :: add_background => simulation_add_background
    procedure :: add_cosmic_background => simulation_add_cosmic_background
    procedure, private :: simulation_add_volume_source, simulation_add_volume_source_real64, &
        simulation_add_volume_source_real32
    generic :: add_volume_source => simulation_add_volume_source, &
        simulation_add_volume_source_real64, simulation_add_volume_source_real32
    procedure :: clear_sources => simulation_clear_sources
    procedure :: clear_cameras => simulation_clear_cameras
    procedure, private :: simulation_set_seed, simulation_set_seed_int32
    generic :: set_seed => simulation_set_seed, simulation_set_seed_int32
    procedure :: set_life_cycle => simulation_set_life_cycle
    procedure :: set_forced_scattering => simulation_set_forced_scattering
    procedure :: set_technique => simulation_set_technique
    procedure :: set_lanes => simulation_set_lanes
    procedure :: set_threads => simulation_set_threads
    procedure :: set_basis => simulation_set_basis
    procedure :: set_speed_of_light => simulation_set_speed_of_light
    procedure :: set_polarization => simulation_set_polarization
