"The supertype of every error of Amplux. Each has a `message`, and leaves its objects usable."
abstract type AmpluxError <: Exception end

"An argument, a cell or the set-up as a whole is wrong."
struct InvalidInputError <: AmpluxError
    message::String
end

"The medium has no steady state, or k is too near 1 to tell. `multiplication` is its estimate of k."
struct SupercriticalError <: AmpluxError
    message::String
    multiplication::Union{Estimate,Nothing}
end

"A result lies beyond double precision."
struct RangeError <: AmpluxError
    message::String
end

"The request does not fit in memory."
struct OutOfMemoryError <: AmpluxError
    message::String
end

"The system cannot read or write a file: it is missing, say, or the disk is full."
struct FileError <: AmpluxError
    message::String
end

"The progress callback cancelled a call before it had any result."
struct CancelledError <: AmpluxError
    message::String
end

"A fault in Amplux or in a library under it."
struct InternalError <: AmpluxError
    message::String
end

Base.showerror(io::IO, error::AmpluxError) = print(io, nameof(typeof(error)), ": ", error.message)

function last_error()
    # The text is valid until the next call into the library, which a finalizer could make.
    collecting = GC.enable(false)
    message = unsafe_string(CAPI.amplux_last_error(1))
    GC.enable(collecting)
    message
end

"Throws the exception for a failing status."
function check(status::CAPI.amplux_status)
    status == CAPI.AMPLUX_OK && return nothing
    message = last_error()
    throw(status == CAPI.AMPLUX_ERROR_INVALID_INPUT ? InvalidInputError(message) :
          status == CAPI.AMPLUX_ERROR_SUPERCRITICAL ? SupercriticalError(message, nothing) :
          status == CAPI.AMPLUX_ERROR_RANGE ? RangeError(message) :
          status == CAPI.AMPLUX_ERROR_OUT_OF_MEMORY ? OutOfMemoryError(message) :
          status == CAPI.AMPLUX_ERROR_FILE ? FileError(message) :
          status == CAPI.AMPLUX_ERROR_CANCELLED ? CancelledError(message) : InternalError(message))
end

refuse(name, value, expected) =
    throw(InvalidInputError("$name is $(repr(value, context=:limit => true)); expected $expected"))
