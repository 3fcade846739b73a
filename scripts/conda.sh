# shellcheck shell=bash
# What the scripts that install from conda-forge share. They source it.

cache=${GSIGNAL_GLIB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gsignal/glib}

# Holds the cache until the script ends.
lock_cache() {
  mkdir -p "$cache"
  exec 9>"$cache/lock"
  flock 9
}

# usage: can_install WHAT
can_install() {
  command -v micromamba >/dev/null && return
  echo "${0##*/}: micromamba is not installed, so $1 is left out." >&2
  return 1
}

# usage: create_prefix DIRECTORY PACKAGE...
create_prefix() {
  micromamba create --yes --quiet --no-rc --root-prefix "$cache/mamba" --prefix "$1" \
    --override-channels --channel conda-forge "${@:2}" >/dev/null
}
