# What the set-up scripts share.

say() { echo "setup: $*" >&2; }

apt_install() {
  local as_root=()
  if [ "$(id -u)" != 0 ]; then as_root=(sudo); fi
  command -v apt-get >/dev/null || return 1
  say "installing with apt: $*"
  "${as_root[@]}" apt-get update -qq </dev/null >&2 || say "apt-get update failed; trying the lists at hand"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" </dev/null >/dev/null
}
