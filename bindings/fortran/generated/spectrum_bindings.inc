! Generated from amplux.h and amplux_spectra.f90 by `make bindings`. Do not edit.

    procedure :: table => spectrum_table
    procedure :: create_blackbody => spectrum_create_blackbody
    procedure, private :: spectrum_create_tabulated, spectrum_create_tabulated_real64, &
        spectrum_create_tabulated_real32
    generic :: create_tabulated => spectrum_create_tabulated, spectrum_create_tabulated_real64, &
        spectrum_create_tabulated_real32
    procedure :: create_line => spectrum_create_line
    procedure :: read => spectrum_read
