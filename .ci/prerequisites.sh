# shellcheck shell=bash
# Shared by examples/run.sh, tests/run.sh and .ci/run.

# Installs Debian packages, or says what to install and exits.
install_packages() {
    (($# > 0)) || return 0
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    if command -v apt-get >/dev/null && command -v "${as_root[0]:-apt-get}" >/dev/null; then
        echo "Installing $*" >&2
        "${as_root[@]}" apt-get update -qq >&2 &&
            "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
                apt-get install -qq --no-install-recommends "$@" >/dev/null && return 0
    fi
    cat >&2 <<END
Please install what is missing ($*), then run this again.
  Debian, Ubuntu:  apt-get install $*
  Fedora:          dnf install gcc make cmake libcmocka-devel
  macOS:           xcode-select --install; brew install cmake cmocka
END
    exit 1
}

has_header() {
    echo "#include <$1>" | "${CC:-cc}" -E - >/dev/null 2>&1
}

require_build_tools() {
    local missing=()
    has_header math.h || missing+=(gcc libc6-dev)
    command -v make >/dev/null || missing+=(make)
    command -v cmake >/dev/null || missing+=(cmake)
    install_packages ${missing[@]+"${missing[@]}"}
}

processors() {
    getconf _NPROCESSORS_ONLN
}
