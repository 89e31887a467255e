#!/usr/bin/env bash
# Redraws boil.png: the last temperature, and the radius's error in time. Needs gnuplot.
# Usage: docs/figures/boil.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
boil=${1:-$here/../../build}/examples/boil
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

for cells in 3 4 6 8; do
    echo "time 1 radius 1 error 0" >"$scratch/errors$cells.txt"
    "$boil" --layer-cells $cells --output "$scratch/cells$cells.txt" >/dev/null \
        2>>"$scratch/errors$cells.txt"
done

cd "$scratch"
gnuplot >"$here/boil.png" <<'PLOT'
set terminal pngcairo size 1200,520 font "sans,13"
set multiplot layout 1, 2
set size ratio -1
set xlabel "Cells along the axis"
set ylabel "Cells from the axis"
set cblabel "Share of the superheat"
set palette defined (0 "#ffffff", 0.5 "#f0c060", 1 "#d55e00")
set autoscale fix
set key bottom left reverse Left
plot "cells4.txt" using ($1 + 0.5):($2 + 0.5):4 with image notitle, \
    "" using ($1 + 0.5):($3 > 1e-6 && $3 < 1 - 1e-6 ? $2 + 0.5 : NaN) \
    with points pointtype 5 pointsize 0.3 linecolor "black" title "mixed cells"

set size noratio
set xlabel "Radius over the first"
set ylabel "Error of the radius, %"
set grid linetype 1 linecolor "#dddddd"
set key above maxrows 1 title "Cells across the layer" noreverse Right samplen 2
layers = "3 4 6 8"
colours = "#999999 #d55e00 #0072b2 #009e73"
plot [1:2.5][-2.5:0] for [n = 1:4] "errors".word(layers, n).".txt" using 4:(100 * $6) \
    with linespoints linewidth 1.5 pointtype 7 linecolor rgb word(colours, n) title word(layers, n)
PLOT
