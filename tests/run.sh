#!/usr/bin/env bash
# Builds libppic and its tests into build/, and runs them on every kernel.
# Arguments go to ctest: try -R clip.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=.ci/prerequisites.sh
source "$root/.ci/prerequisites.sh"

configure() {
    cmake -S "$root" -B "$root/build" -DPPIC_BUILD_TESTS=ON >/dev/null
}

require_build_tools
echo "Building in $root/build" >&2
configure
if grep -q '^CMOCKA_.*-NOTFOUND$' "$root/build/CMakeCache.txt"; then
    install_packages libcmocka-dev
    configure
fi
cmake --build "$root/build" --parallel "$(processors)" >"$root/build/build.log" ||
    { cat "$root/build/build.log" && exit 1; }
cd "$root/build"
ctest --output-on-failure --no-tests=error --parallel "$(processors)" "$@"
