#!/bin/sh
# Compiles the core against Kokkos 5's headers: for the host with g++, and for CUDA with nvcc, which
# rejects a kernel that calls the host. It stops at PTX, since assembling that takes minutes and
# gigabytes. Nothing is linked or run.
#
#   check-device-code.sh FOLDER    where the headers are kept
#
# A part whose tool or package cannot be had says that it was skipped. A compile error fails.
set -eu

[ $# -eq 1 ] || {
  echo "usage: check-device-code.sh FOLDER" >&2
  exit 2
}
folder=$(realpath -m "$1")
cd "$(dirname "$0")/.."
host=$folder/usr/include/kokkos
cuda=$folder/cuda

if [ ! -f "$folder/complete" ]; then
  if ! cmake/fetch-debian.sh unpack unstable "$folder" libkokkos-dev; then
    echo "SKIPPED: Kokkos 5 and CUDA, since Debian unstable's libkokkos-dev could not be had."
    exit 0
  fi
  # Debian configures these headers for OpenMP alone. A copy gets the CUDA back end too.
  rm -rf "$cuda"
  cp -R "$host" "$cuda"
  names='KOKKOS_ENABLE_CUDA(_CONSTEXPR)?|KOKKOS_ARCH_AMPERE(80)?|DESUL_ATOMICS_ENABLE_CUDA'
  sed -Ei "s,/\* #undef ($names) \*/,#define \1," \
    "$cuda/KokkosCore_config.h" "$cuda/desul/atomics/Config.hpp"
  echo '#include <decl/Kokkos_Declare_CUDA.hpp>' >>"$cuda/KokkosCore_Config_DeclareBackend.hpp"
  echo '#include <fwd/Kokkos_Fwd_CUDA.hpp>' >>"$cuda/KokkosCore_Config_FwdBackend.hpp"
  echo '#include <setup/Kokkos_Setup_Cuda.hpp>' >>"$cuda/KokkosCore_Config_SetupBackend.hpp"
  touch "$folder/complete"
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
flags="-std=c++20 -Ilib -Icapi -DFMT_HEADER_ONLY=1 -DSPDLOG_FMT_EXTERNAL=1 -DAMPLUX_RELEASE=nullptr"
flags="$flags -DAMPLUX_CONTRACTS"
if command -v mpicc >/dev/null && mpi=$(mpicc --showme:compile 2>/dev/null); then
  flags="$flags -DAMPLUX_MPI $mpi"
fi
for_host="g++ $flags -fopenmp -isystem $host -fsyntax-only"
for_cuda="nvcc $flags -x cu -arch=sm_80 --extended-lambda --expt-relaxed-constexpr -Xcompiler -fopenmp
  -Werror cross-execution-space-call -isystem $cuda --ptx -o $work/unused.ptx"

# Runs a compiler on each source in some folders that reaches a header.
compile_users_of() {
  header=$1
  folders=$2
  shift 2
  # shellcheck disable=SC2046,SC2086
  python3 scripts/batches.py compile "$header" $(find $folders -name '*.cpp') -- "$@"
}

echo "Against the headers of Kokkos 5:"
# No other layer names Kokkos, which tests/test_layers.py sees to.
# shellcheck disable=SC2086
compile_users_of Kokkos_Core.hpp "lib/base lib/exec lib/transport" $for_host

if ! command -v nvcc >/dev/null; then
  echo "SKIPPED: the CUDA compilation, since there is no nvcc on the PATH."
  exit 0
fi

cat >"$work/wrong.cpp" <<'END'
#include <Kokkos_Core.hpp>
void host_only();
void launch() { Kokkos::parallel_for(1, KOKKOS_LAMBDA(int) { host_only(); }); }
END
if ! $for_cuda "$work/wrong.cpp" 2>&1 | tee "$work/log" | grep 'error.*host_only' >/dev/null; then
  cat "$work/log"
  echo "nvcc did not reject a kernel that calls the host, so this check would prove nothing."
  exit 1
fi

# shellcheck disable=SC2086
compile_users_of Kokkos_Macros.hpp "lib capi" $for_cuda
