"Owns an object of the library, until `finalize` or the garbage collector releases it."
mutable struct Handle{T}
    pointer::Ptr{T}
end

function Handle(pointer::Ptr{T}, destroy) where {T}
    finalizer(Handle{T}(pointer)) do handle
        destroy(handle.pointer)
        handle.pointer = C_NULL
    end
end

"The handle of the new object that `f` returns in its last argument, which `destroy` releases."
adopt(::Type{T}, destroy, f, arguments...) where {T} =
    Handle(output(Ptr{T}, f, arguments...), destroy)

"As `adopt`, and Ctrl-C cancels it. Inside `listening` it would keep Ctrl-C from both."
create(arguments...) = interruptible(() -> adopt(arguments...))

Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.pointer

# A second Handle would be left with a dangling pointer once the first is collected.
Base.deepcopy_internal(handle::Handle, ::IdDict) = handle

"A grid, a simulation, a result or the like. Each can be passed to the functions of `Amplux.CAPI`."
abstract type Object end

Base.unsafe_convert(P::Type{<:Ptr}, object::Object) =
    Base.unsafe_convert(P, getfield(object, :handle))

Base.broadcastable(object::Object) = Ref(object)

"""
    close(object)

Releases the object's memory at once. The garbage collector releases it too, but cannot see how
large it is.
"""
Base.close(object::Object) = finalize(getfield(object, :handle))

Base.isopen(object::Object) = getfield(object, :handle).pointer != C_NULL
