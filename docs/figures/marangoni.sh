#!/usr/bin/env bash
# Redraws marangoni.png from fresh runs. Needs gnuplot.
# Usage: docs/figures/marangoni.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
drop=${1:-$here/../../build}/examples/drop
runs=$(mktemp -d)
trap 'rm -r "$runs"' EXIT

"$drop" --case thermocapillary --history "$runs/8.txt"
"$drop" --case thermocapillary --cells 80 --history "$runs/16.txt"
"$drop" --case thermocapillary --scheme split --history "$runs/split.txt"

cd "$runs"
gnuplot >"$here/marangoni.png" <<'END'
set terminal pngcairo size 720,380 font ",11"
set xlabel "Time"
set ylabel "The drop's speed over theory's"
set key bottom left reverse Left
set grid
plot [0:5.9][0.72:1.02] \
    "16.txt" using 1:($2/$3) with lines lw 2 lc "#0072b2" title "16 cells a radius", \
    "8.txt" using 1:($2/$3) with lines lw 2 lc "#009e73" title "8 cells a radius", \
    "split.txt" using 1:($2/$3) with lines lw 2 lc "#d55e00" title "8, with split sweeps", \
    1 dt 2 lc "black" notitle
END
