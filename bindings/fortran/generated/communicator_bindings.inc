! Generated from amplux.h and amplux_ranks.f90 by `make bindings`. Do not edit.

    procedure :: create => communicator_create
    procedure :: fail => communicator_fail
