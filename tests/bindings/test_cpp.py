"""Runs the C++ wrapper's own tests, which use it as a host does."""

import shutil
from pathlib import Path

from tests.bindings.test_generator import generate, header_with
from tests.bindings.test_new_functions import ADDITION, IMPLEMENTATION
from tests.bindings.toolchain import PROJECT, run


def test_the_wrapper_keeps_its_promises_with_no_warning_and_no_memory_fault(tmp_path):
    warnings = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror"]
    flags = ["-std=c++17", *warnings, "-fsanitize=address,undefined", "-fno-sanitize-recover"]
    done = run(Path(__file__).parent / "cpp/wrapper.cpp", tmp_path, *flags)
    assert done.stdout.strip() == "passed"


def test_a_program_can_call_new_functions_of_the_header(tmp_path):
    shutil.copytree(PROJECT / "bindings/cpp", tmp_path / "bindings/cpp")
    generate("--header", header_with(ADDITION, tmp_path), "--output", tmp_path)
    (tmp_path / "main.cpp").write_text(f"""
        #include <amplux.hpp>
        #include <iostream>
        {IMPLEMENTATION}
        int main() {{
          const std::vector<double> edges{{0, 1}};
          amplux::Simulation sim(amplux::CartesianGrid(edges, edges, edges));
          sim.set_clumping(edges, 3);
          sim.set_patience(7);
          std::cout << amplux::Result(nullptr).clumping();
        }}
    """)
    assert run(tmp_path / "main.cpp", tmp_path, "-I.", "-Ibindings/cpp").stdout == "2317"
