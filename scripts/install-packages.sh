#!/bin/sh
# Installs those of the named Debian packages that are missing.
# AMPLUX_APT=no leaves the system alone, for tools that come from elsewhere.
set -eu

[ "${AMPLUX_APT:-yes}" != no ] || exit 0
if ! command -v apt-get >/dev/null; then
  echo "This system has no apt. Going on as if it had the equivalents of: $*" >&2
  exit 0
fi

# One at a time, since apt does not wait for the lock on its lists.
exec 9<"$0"
flock 9

missing=
for package in "$@"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status} ' "$package" 2>/dev/null || true)
  case " $status" in
  *" installed "*) ;;
  *) missing="$missing $package" ;;
  esac
done
[ -n "$missing" ] || exit 0

give_up() {
  cat >&2 <<END
Could not install the missing packages: $1. As root, run

  apt-get update && apt-get install$missing

If you have them from elsewhere, set AMPLUX_APT=no.
END
  exit 1
}

as_root=
if [ "$(id -u)" -ne 0 ]; then
  command -v sudo >/dev/null || give_up "you are not root, and there is no sudo"
  as_root=sudo
fi

echo "Installing$missing"
# One unreachable source fails the update, though the packages may all come from the others.
$as_root apt-get -qq update || echo "apt-get update failed; trying the lists at hand" >&2
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive \
  apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends $missing >/dev/null ||
  give_up "apt-get failed"
