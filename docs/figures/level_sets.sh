#!/usr/bin/env bash
# Redraws level_sets.png from fresh runs: the errors of an ellipsoid from its level set. Needs gnuplot.
# Usage: docs/figures/level_sets.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
orders=${1:-$here/../../build}/tests/level/level_orders_avx512
runs=$(mktemp -d)
trap 'rm -r "$runs"' EXIT

for grid in block stretched octree; do
    "$orders" $grid ellipsoid 12 16 24 32 48 64 96 >"$runs/$grid.txt"
done
for grid in hexahedra tetrahedra; do
    "$orders" $grid ellipsoid 12 16 24 32 >"$runs/$grid.txt"
done

cd "$runs"
gnuplot >"$here/level_sets.png" <<'END'
set terminal pngcairo size 900,380 font "sans,11"
set multiplot layout 1,2
set logscale xy
set format y "10^{%T}"
set xrange [11:105]
set yrange [1e-8:1e-1]
set xtics (12, 24, 48, 96)
set xlabel "N"
set ylabel "shape error"
set key bottom left reverse Left
set grid linetype 1 linecolor "#dddddd"
grids = "block stretched octree hexahedra tetrahedra"
colours = "#0072b2 #56b4e9 #009e73 #d55e00 #cc79a7"
do for [at in "cells nodes"] {
    set title "Values at the ".at
    plot for [n = 1:5] "< grep ".at." ".word(grids, n).".txt" using 1:4 with linespoints \
        pointtype 7 pointsize 0.7 linewidth 1.5 linecolor rgb word(colours, n) \
        title word(grids, n), 1500 / x**4 dashtype 2 linecolor "black" title "order 4"
}
unset multiplot
END
