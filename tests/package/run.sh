#!/usr/bin/env bash
# Links a user's programs to libppic by every route, static and shared, outside the checkout.
# The library is not optimised here, which saves minutes.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
CMAKE_BUILD_PARALLEL_LEVEL=$(nproc)
export CMAKE_BUILD_PARALLEL_LEVEL CMAKE_GENERATOR=Ninja

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

quietly() {
    "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2 && fail "$*"; }
}

# unpack <CPack configuration> <folder>. The archive lands where it was not configured to go.
unpack() {
    quietly cpack --config "library/$1" -B "archive-$2"
    mkdir "$2"
    tar -xzf "archive-$2"/ppic-*.tar.gz -C "$2" --strip-components 1
}

# run_jobs <label> <folder> <static | shared> [expected kernel]
run_jobs() {
    local job linked
    for job in job_c job_cxx job_fortran; do
        quietly "$2/$job"
        [[ $job == job_fortran ]] || grep -q "^kernel = ${4:-}" log || fail "$1: wrong kernel"
        linked=static
        [[ ! $(objdump -p "$2/$job") =~ NEEDED\ +libppic\.so\.[0-9]+ ]] || linked=shared
        [[ $linked == "$3" ]] || fail "$1: $job is $linked"
    done
    grep -q '</VTKFile>' sphere.vtp || fail "$1: no surface was written"
    rm sphere.vtp
    echo "passed: $1, $3"
}

# build_host <folder> <route> [CMake options]
build_host() {
    quietly cmake -S host -B "$1" -DROUTE="$2" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:3}"
    quietly cmake --build "$1"
    if grep -E '"command".*/job_.* ' "$1/compile_commands.json" |
        grep -E ' -(W|f[^P]|m|O|std|DPPIC)'; then
        fail "$2: flags leak into the host"
    fi
}

is_optimized() {
    grep -q -- ' -O3 .*_wide[.]c' "$1/compile_commands.json"
}

check_subproject() {
    ! is_optimized "$1" || fail "$1: optimised against the host's wish"
    for type in Debug ""; do
        quietly cmake -S host -B "$1" -DCMAKE_BUILD_TYPE="$type" -UPPIC_ALWAYS_OPTIMIZE
        is_optimized "$1" || fail "$1: not optimised under the build type '$type'"
    done
    grep -q '^CMAKE_BUILD_TYPE:STRING=$' "$1/CMakeCache.txt" || fail "$1: a build type was set"
    ! grep -qE '/(tests|examples)/' "$1/compile_commands.json" || fail "$1: tests or examples"
    [[ $(cd "$1" && ctest -N) == *"Total Tests: 0"* ]] || fail "$1: tests were added"
    quietly cmake --install "$1" --prefix "$scratch/unwanted"
    [[ ! -e unwanted ]] || fail "$1: install rules were added"
}

build_with_pkg_config() {
    local flags libdir
    PKG_CONFIG_PATH=$(dirname "$(find "$scratch/$1" -name ppic.pc)")
    export PKG_CONFIG_PATH
    libdir=$(pkg-config --variable=libdir ppic)
    read -ra flags <<<"$(pkg-config --cflags --libs 'ppic >= 1.0') -Wl,-rpath,$libdir"
    quietly cc -std=c99 -pedantic -Wall -Werror host/main_job.c "${flags[@]}" -o job_c
    quietly c++ -std=c++11 -pedantic -Wall -Werror host/main_job.cpp "${flags[@]}" -o job_cxx
    quietly gfortran "$(pkg-config --variable=fortran_source ppic)" host/calls.f90 "${flags[@]}" \
        -o job_fortran
}

check_adapters() {
    local folder file
    folder=$(pkg-config --variable=adapters ppic)
    for file in basilisk/ppic-vof.h nga2/ppic_vfs_class.f90 openfoam/interPpicFoam; do
        cmp "$root/examples/$file" "$folder/$file" || fail "$file was not installed"
    done
    [[ -x $folder/openfoam/interPpicFoam ]] || fail "interPpicFoam cannot be run"
    [[ $(find "$1/include" -name '*.h') == "$1/include/ppic.h" ]] || fail "more than one header"
}

# export_library <Fortran compiler>. The exporter's build is gone before its user starts.
export_library() {
    local options=(-S exporter -DCMAKE_PREFIX_PATH="$scratch/static" -DCMAKE_Fortran_COMPILER="$1")
    quietly cmake "${options[@]}" -B exporting
    quietly cmake --build exporting
    quietly cmake --install exporting --prefix "$scratch/exported-$1"
    rm -r exporting
    quietly cmake "${options[@]}" -B "importing-$1" -DUSE_EXPORT="$scratch/exported-$1"
    quietly cmake --build "importing-$1"
    quietly "importing-$1/job_fortran"
    echo "passed: an exported library, $1"
}

mkdir host exporter
cp "$root/tests/package/exporter.cmake" exporter/CMakeLists.txt
cp "$root/tests/package/main_job.c" "$root/tests/fortran/calls.f90" host
cp host/main_job.c host/main_job.cpp
cp "$root/tests/package/host.cmake" host/CMakeLists.txt

! cmake -S "$root" -B refused -DPPIC_KERNEL=sse >log 2>&1 || fail "an unknown kernel was accepted"

declare -A is_shared=([static]=OFF [shared]=ON)
for kind in static shared; do
    quietly cmake -S "$root" -B library -DBUILD_SHARED_LIBS="${is_shared[$kind]}" \
        -DPPIC_BUILD_TESTS=OFF -DPPIC_BUILD_EXAMPLES=OFF -DCMAKE_C_FLAGS_RELEASE=-DNDEBUG
    quietly cmake --build library
    unpack CPackConfig.cmake "$kind"
    "$root/.ci/check-symbols" "$(find "$kind" -name libppic.a -o -name libppic.so)"
    build_host "found-$kind" find_package -DCMAKE_PREFIX_PATH="$scratch/$kind"
    run_jobs find_package "found-$kind" "$kind"
    build_with_pkg_config "$kind"
    run_jobs pkg-config . "$kind"
    check_adapters "$kind"
done

export_library gfortran
export_library flang-new-19

unpack CPackSourceConfig.cmake source
quietly git -C source init
quietly git -C source add --all
quietly git -C source -c user.name=test -c user.email=test@invalid commit -m Release
quietly git -C source tag release
for route in add_subdirectory FetchContent; do
    for kind in static shared; do
        build_host "$route" "$route" -DSOURCE="$scratch/source" -DPPIC_KERNEL=portable \
            -DBUILD_SHARED_LIBS="${is_shared[$kind]}" -DCMAKE_BUILD_TYPE=Debug -DPPIC_ALWAYS_OPTIMIZE=OFF
        run_jobs "$route" "$route" "$kind" portable
    done
    check_subproject "$route"
done
