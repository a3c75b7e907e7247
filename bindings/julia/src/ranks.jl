"""
    Communicator(comm)

The library's duplicate of an MPI communicator, from its Fortran handle. Collective. A host needs
one only to call [`fail`](@ref).
"""
struct Communicator <: Object
    handle::Handle{CAPI.amplux_communicator}
end

Communicator(comm::Real) =
    Communicator(create(CAPI.amplux_communicator, CAPI.amplux_communicator_destroy,
                        CAPI.amplux_communicator_create, whole(Int64, "comm", comm)))

"""
    Amplux.fail(communicator, message)

Call this in place of a collective call that this rank cannot make. All ranks then throw.
"""
fail(communicator::Communicator, message::AbstractString) =
    check(CAPI.amplux_communicator_fail(communicator, message))
