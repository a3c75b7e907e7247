"""A package, or the one of this name that a dependency of yt installs would hide it."""
