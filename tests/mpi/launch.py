"""Starts a program on several ranks of this machine."""

from tests.bindings.toolchain import execute, pkg_config, tool

# Open MPI's settings for a container with few cores. Other MPIs ignore them.
SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": 1,
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": 1,
    "OMPI_MCA_rmaps_base_oversubscribe": 1,
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": 1,
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "MPIEXEC_TIMEOUT": 240,
    "OMP_NUM_THREADS": 1,
    "AMPLUX_RANKS_PER_NODE": None,
}


def launch(ranks, command, folder, **options):
    return execute([tool("mpirun"), "-n", ranks, *command], folder, **(SETTINGS | options))


def build(compiler, package, sources, folder, *flags):
    """Compiles with one of MPI's wrappers, against the installed library."""
    program = folder / sources[-1].stem
    libraries = pkg_config(package, "--cflags", "--libs")
    execute([tool(compiler), *flags, *sources, *libraries, "-lm", "-o", program], folder)
    return program
