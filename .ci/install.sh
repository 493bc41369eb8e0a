# Functions that the scripts of this folder use to install programs. They are run from the project's root.

# Installs the named Debian packages, unless all of them are there already.
apt_install() {
  local installed as_root=()
  installed=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed || true)
  ((installed == $#)) && return
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}
