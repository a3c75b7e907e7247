/* Callbacks: `user_data` is a Python object, borrowed for as long as it is registered. The
 * callbacks AMPLUX_CALL_LOG and AMPLUX_CALL_PROGRESS call its methods `log` and `progress`.
 * No exception can cross the library, so one that a method or a signal handler raises is left in
 * the object's attribute `failure`.
 */
%{
static void keep_failure(PyObject* listener) {
  PyObject *type, *value, *traceback;
  PyErr_Fetch(&type, &value, &traceback);
  PyErr_NormalizeException(&type, &value, &traceback);
  if (traceback) PyException_SetTraceback(value, traceback);
  if (PyObject_SetAttrString(listener, "failure", value) < 0) PyErr_WriteUnraisable(listener);
  Py_XDECREF(type);
  Py_XDECREF(value);
  Py_XDECREF(traceback);
}

static void call_log(amplux_log_level level, const char* message, void* user_data) {
  const PyGILState_STATE gil = PyGILState_Ensure();
  PyObject* listener = (PyObject*)user_data;
  PyObject* answer =
      PyObject_CallMethod(listener, "log", "iN", (int)level,
                          PyUnicode_DecodeUTF8(message, (Py_ssize_t)strlen(message), "replace"));
  if (!answer) keep_failure(listener);
  Py_XDECREF(answer);
  PyGILState_Release(gil);
}

static int32_t call_progress(int64_t done, int64_t total, double seconds, void* user_data) {
  const PyGILState_STATE gil = PyGILState_Ensure();
  PyObject* listener = (PyObject*)user_data;
  PyObject* answer = PyErr_CheckSignals() < 0
                         ? NULL
                         : PyObject_CallMethod(listener, "progress", "LLd", (long long)done,
                                               (long long)total, seconds);
  const int stop = answer ? PyObject_IsTrue(answer) : -1;
  if (stop < 0) keep_failure(listener);
  Py_XDECREF(answer);
  PyGILState_Release(gil);
  return stop != 0;
}

/* For calls that report no progress. The exception stays set, and the cancelled call raises it. */
static int32_t check_signals(void* unused) {
  const PyGILState_STATE gil = PyGILState_Ensure();
  const int raised = PyErr_CheckSignals() < 0;
  PyGILState_Release(gil);
  (void)unused;
  return raised;
}

static int listen_for_signals(void* unused) {
  amplux_set_cancel_callback(check_signals, unused);
  return 0;
}
%}

/* A pending call runs on the main thread, which alone handles signals. */
%init %{
  Py_AddPendingCall(listen_for_signals, NULL);
%}

%typemap(in) void* user_data "$1 = $input;"

%constant void (*AMPLUX_CALL_LOG)(amplux_log_level, const char*, void*) = call_log;
%constant int32_t (*AMPLUX_CALL_PROGRESS)(int64_t, int64_t, double, void*) = call_progress;
