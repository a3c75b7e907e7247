! Settings, limits, callbacks, strings and errors cross the module as they should.
program calls
  use support
  implicit none
  type(amplux_simulation) :: sim
  type(amplux_result) :: result, earlier
  character(20) :: padded = "top"
  character(200) :: errmsg = "untouched"
  character(8) :: short
  real :: image(2, 5)
  real(dp) :: first, k, error
  integer :: stat

  call expect(verify(amplux_version(), "0123456789.") == 0, "the version is an ordinary string")
  call light_a_lamp(sim)
  call sim%run(1000, result, stat=stat, errmsg=errmsg)
  call expect(stat == AMPLUX_OK .and. errmsg == "untouched", "success leaves errmsg alone")
  call expect(result%emitted() == 2 .and. result%seconds() > 0, "a result has its numbers")
  call expect(result%stop() == AMPLUX_STOP_HISTORIES, "a run ends at its count")
  call expect(result%count(AMPLUX_COUNTER_FLIGHTS) >= 1000, "every history flies")
  call expect(all(result%tally_shape(AMPLUX_TALLY_FLUX) == [2, 3, 4, 3]), "the flux has 4 axes")
  call expect(all(result%image_shape(padded) == [2, 5]), "a name's trailing blanks are ignored")
  call result%image(padded, image, component=AMPLUX_COMPONENT_DIRECT)
  call expect(count(image > 0) == 1, "a lamp's direct light falls in one pixel")
  call result%multiplication(k, error)
  call expect(k > 0 .and. k < 1, "a run with gain estimates k")
  first = escaped(result)

  earlier = result
  call sim%run(500_int64, result, resume=.true.)
  call expect(result%packets() == 1500, "a resumed run adds its histories")
  call expect(earlier%packets() == 1000, "a copy keeps the earlier result")
  call sim%run(0, result, stat=stat, errmsg=short)
  call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "no histories are refused")
  call expect(short == "historie", "a short errmsg takes the start of the message")
  call expect(result%packets() == 1500, "a failed run leaves the result as it was")

  call sim%set_seed(2_int64**40)
  call sim%set_lanes(AMPLUX_LANES_SCALAR)
  call sim%set_forced_scattering(AMPLUX_FORCING_ALWAYS)
  call sim%run(1000, result, fields=AMPLUX_FIELDS_NONE)
  call expect(abs(escaped(result) - first) > 1d-9, "settings change the histories")
  call expect(result%lanes() == AMPLUX_LANES_SCALAR, "the lanes are the chosen ones")
  call expect(result%forced_scattering(), "scattering is forced on request")
  call expect(size(result%tally_shape(AMPLUX_TALLY_FLUX, stat)) == 0, "no field is kept")
  call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "a field that was not kept is refused")
  call sim%set_life_cycle(AMPLUX_LIFE_CYCLE_ANALOG, stat)
  call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "the analog life cycle takes no gain")
  call sim%set_technique(AMPLUX_TECHNIQUE_CRITICALITY_CHECK, .false.)
  call sim%run(1000, result)
  call expect(.not. result%converged(), "gain without its check is never called converged")
  call expect(size(result%tally_shape(AMPLUX_TALLY_FLUX)) == 4, "fields holds for one run")

  call sim%set_medium(0.25, 0.5, phase_function=AMPLUX_PHASE_ISOTROPIC)
  call sim%run(10_int64**12, result, relative_error=0.05d0)
  call expect(result%stop() == AMPLUX_STOP_RELATIVE_ERROR, "a run ends at its target error")
  call sim%run(10_int64**12, result, max_seconds=0.05d0)
  call expect(result%stop() == AMPLUX_STOP_MAX_SECONDS, "a run ends at its time limit")

  call sim%set_log_callback(count_message, AMPLUX_LOG_DEBUG)
  call sim%run(10_int64**12, result, progress=watch)
  call expect(result%stop() == AMPLUX_STOP_CANCELLED, "the progress callback cancels")
  call expect(last_total == 10_int64**12 .and. messages > 0, "both callbacks are called")
  messages = 0
  reports = 0
  call sim%set_log_callback()
  call sim%clear_cameras()
  call sim%run(100, result)
  call expect(messages == 0 .and. reports == 0, "callbacks that were dropped are not called")
  call result%image("top", image, stat=stat)
  call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "a cleared camera is gone")

  call sim%clear_sources()
  call sim%add_volume_source(0.5)
  call sim%run(100, result)
  call expect(result%emitted() == 12, "a scalar luminosity fills the grid")
  print "(a)", "passed"
end program calls
