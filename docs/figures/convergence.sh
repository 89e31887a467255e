#!/bin/sh
# Redraws convergence.png, the paper's figures 5 and 6, from fresh runs of the translating sphere,
# and prints their results. It takes two runs at a time, each on one thread.
#
#   docs/figures/convergence.sh [CELLS...]     default: 16 32 64 128
#
# TRANSPORT names a transport program to use. Without it, one is built in a temporary folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
[ $# -gt 0 ] || set -- 16 32 64 128
command -v gnuplot >/dev/null || { echo "$0: gnuplot is not installed" >&2; exit 1; }
runs=$(mktemp -d)
trap 'rm -rf "$runs"' EXIT

if [ -z "${TRANSPORT:-}" ]; then
    cmake -S "$here/../.." -B "$runs/build" -DPPIC_BUILD_TESTS=OFF >&2
    cmake --build "$runs/build" --target transport --parallel 2 >&2
    TRANSPORT=$runs/build/examples/transport
fi
export TRANSPORT runs

list_runs() {
    for cells in "$@"; do
        for scheme in split unsplit; do
            for method in plic jibben refined; do
                echo "$scheme $method $cells"
            done
        done
    done
}

# shellcheck disable=SC2016  # The inner shell expands these.
list_runs "$@" | xargs -P 2 -L 1 sh -c '
    echo "running $0 $1 $2" >&2
    "$TRANSPORT" --case translation --threads 1 --scheme "$0" --method "$1" --cells "$2" \
        >"$runs/$0-$1-$2" 2>"$runs/$0-$1-$2.log" || { cat "$runs/$0-$1-$2.log" >&2; exit 255; }'

columns="shape_error curvature_rms curvature_max volume_drift bounds_violation"
columns="$columns mixed_cells_at_start mixed_cells_at_end"
echo "scheme method cells $columns"
list_runs "$@" | while read -r scheme method cells; do
    row=$cells
    for column in $columns; do
        row="$row $(sed -n "s/^$column = //p" "$runs/$scheme-$method-$cells")"
    done
    echo "$row" >>"$runs/$scheme-$method.dat"
    echo "$scheme $method $row"
done

(cd "$runs" && gnuplot "$here/convergence.gnuplot")
cp "$runs/convergence.png" "$here"
