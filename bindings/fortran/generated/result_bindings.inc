! Generated from amplux.h and amplux_results.f90 by `make bindings`. Do not edit.

    procedure, private :: result_fetch, result_fetch_real64, result_fetch_real32
    generic :: fetch => result_fetch, result_fetch_real64, result_fetch_real32
    procedure :: tally_shape => result_tally_shape
    procedure :: packets => result_packets
    procedure :: iterations => result_iterations
    procedure :: warning => result_warning
    procedure :: forced_scattering => result_forced_scattering
    procedure :: get_grid => result_get_grid
    procedure :: get_camera => result_get_camera
    procedure :: setting => result_setting
    procedure :: load => result_load
    procedure :: image_shape => result_image_shape
    procedure, private :: result_image, result_image_real64, result_image_real32
    generic :: image => result_image, result_image_real64, result_image_real32
    procedure, private :: result_sed, result_sed_real64, result_sed_real32
    generic :: sed => result_sed, result_sed_real64, result_sed_real32
    procedure, private :: result_velocity_cube, result_velocity_cube_real64, &
        result_velocity_cube_real32
    generic :: velocity_cube => result_velocity_cube, result_velocity_cube_real64, &
        result_velocity_cube_real32
    procedure, private :: result_moment_map, result_moment_map_real64, result_moment_map_real32
    generic :: moment_map => result_moment_map, result_moment_map_real64, result_moment_map_real32
    procedure :: molecule_shape => result_molecule_shape
    procedure, private :: result_molecule, result_molecule_real64, result_molecule_real32
    generic :: molecule => result_molecule, result_molecule_real64, result_molecule_real32
    procedure :: emitted => result_emitted
    procedure :: count => result_count
    procedure :: seconds => result_seconds
    procedure :: converged => result_converged
    procedure :: multiplication => result_multiplication
    procedure :: stop => result_stop
    procedure :: lanes => result_lanes
    procedure :: seed => result_seed
    procedure :: save => result_save
    procedure :: save_alone => result_save_alone
