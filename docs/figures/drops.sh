#!/usr/bin/env bash
# Redraws drops.png from a fresh run. Needs gnuplot.
# Usage: docs/figures/drops.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
library=$(cd "${1:-$here/../../build}/src" && pwd)
runs=$(mktemp -d)
trap 'rm -r "$runs"' EXIT

"${CC:-cc}" -I"$here/../../include" "$here/drops.c" -L"$library" -Wl,-rpath,"$library" -lppic -lm \
    -o "$runs/drops"
cd "$runs"
./drops | awk '{ print $2, $3, $4, $5 > $1 }'
awk '{ for (a = 0; a < 6.4; a += 0.1) print $1 + $3 * cos(a), $2 + $3 * sin(a); print "" }' disc >rims
gnuplot >"$here/drops.png" <<'END'
set terminal pngcairo size 844,334 font "sans,11"
set margins 0.2, 0.2, 0.1, 0.1
unset key; unset colorbox
set tics 1 scale 0 format ""
set grid back linetype 1 linecolor "#cccccc"
set palette defined (0 "white", 1 "#9ecae1", 2 "#a1d99b", 3 "#fdd0a2", 4 "#dadaeb", \
    5 "#fcae91", 6 "#f0e442")
set cbrange [0:6]
plot [0:28][0:11] "cell" using ($1+0.5):($2+0.5):(0.5):(0.5):3 with boxxyerror palette \
    fill solid border linecolor "#cccccc", \
    "cell" using ($1+0.5):($4 > 0 ? $2+0.5 : NaN):(0.22):(0.22):4 with boxxyerror palette fill solid, \
    for [shift = -28:0:28] "rims" using ($1+shift):2 with lines linecolor "black", \
    "body" using 1:2 with points pointtype 1 linecolor "black", \
    "body" using ($3 == 4 ? $1-0.8 : $3 > 4 ? $1+0.8 : $1-0.6):2:3 with labels
END
