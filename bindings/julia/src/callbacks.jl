# The callbacks for log messages, progress and Ctrl-C. No exception may unwind through C, so the
# first is stored, the library's call is cancelled, and the exception is rethrown afterwards.

"The user data of the callbacks: the user's progress function, and any stored exception."
mutable struct Listener
    progress::Any
    failure::Any
end

Listener() = Listener(nothing, nothing)

"Runs `f(listener)` with Ctrl-C enabled, and returns whether the library should stop."
function guarded(f, user_data::Ptr{Cvoid})
    listener = unsafe_pointer_to_objref(user_data)::Listener
    listener.failure === nothing || return true
    try
        reenable_sigint(() -> f(listener)) === true
    catch failure
        listener.failure = failure
        true
    end
end

function forward_log(level::CAPI.amplux_log_level, text::Cstring, user_data::Ptr{Cvoid})
    guarded(user_data) do _
        message = unsafe_string(text)
        if level >= CAPI.AMPLUX_LOG_WARNING
            @warn message _file = nothing
        elseif level == CAPI.AMPLUX_LOG_INFO
            @info message
        else
            @debug message _file = nothing
        end
    end
    nothing
end

function forward_progress(done::Int64, total::Int64, seconds::Float64, user_data::Ptr{Cvoid})
    stop = guarded(user_data) do listener
        listener.progress !== nothing && listener.progress(done, total, seconds)
    end
    Int32(stop)
end

forward_cancel(user_data::Ptr{Cvoid}) = Int32(guarded(_ -> false, user_data))

"Runs `call()`, a call of the library that reports no progress, so that Ctrl-C cancels it."
function interruptible(call)
    listener = Listener()
    GC.@preserve listener listening(listener, nothing) do
        callback = CAPI.@amplux_cancel_callback forward_cancel
        CAPI.amplux_set_cancel_callback(callback, pointer_from_objref(listener))
        try
            call()
        finally
            CAPI.amplux_set_cancel_callback(C_NULL, C_NULL)
        end
    end
end

function install_progress(simulation, listener::Listener)
    callback = CAPI.@amplux_progress_callback forward_progress
    check(CAPI.amplux_set_progress_callback(simulation, callback, pointer_from_objref(listener)))
end

function install_log(simulation, listener::Listener, level)
    callback = level === nothing ? C_NULL : CAPI.@amplux_log_callback forward_log
    threshold = choice("log_level", something(level, :warning), CAPI.amplux_log_level)
    user_data = pointer_from_objref(listener)
    check(CAPI.amplux_set_log_callback(simulation, callback, threshold, user_data))
end

"Runs `call()`, in which the library may call back, and rethrows any callback's exception."
function listening(call, listener::Listener, progress)
    # A callback that prints yields, and the task must come back to the library's thread.
    task = current_task()
    sticky, task.sticky = task.sticky, true
    listener.progress = progress
    try
        disable_sigint(call)
    finally
        task.sticky = sticky
        failure = listener.failure
        listener.progress = listener.failure = nothing
        failure === nothing || throw(failure)
    end
end
