#!/usr/bin/env bash
# Redraws phase_change.png and geometry.png, from front.c. Needs gnuplot.
# Usage: docs/figures/front.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
build=$(cd "${1:-$here/../../build}" && pwd)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

cc -std=c99 -O2 -I"$here/../../include" "$here/front.c" "$build/src/libppic.a" -lm -o front
for cells in -3 -2 -1 0 1 2 3; do
    ./front $cells >"cells$cells.txt"
done

# Each patch is drawn as its tangent.
# shellcheck disable=SC2016 # The columns are gnuplot's.
common='set size ratio -1; set tics scale 0; set format ""; set xtics 1; set ytics 1
set grid linetype 1 linecolor "#e6e6e6"
patches(file, colour) = sprintf("\"%s\" using ($4 + 0.4 * $7):($5 - 0.4 * $6):(-0.8 * $7):(0.8 * $6) with vectors nohead linewidth 2 linecolor \"%s\" notitle", file, colour)'

gnuplot -e "${common//$'\n'/; }" - >"$here/phase_change.png" <<'PLOT'
set terminal pngcairo size 1000,520 font "sans,13"
set multiplot layout 1, 2
set xrange [0:32]
set yrange [0:32]
fronts(sign, colour) = "plot ".patches("cells0.txt", "black").", ".patches("cells".sign."1.txt", colour).", ".patches("cells".sign."2.txt", colour).", ".patches("cells".sign."3.txt", colour)
set title "Evaporating by 1, 2 and 3 cells"
eval fronts("-", "#d55e00")
set title "Condensing"
eval fronts("", "#0072b2")
unset multiplot
PLOT

gnuplot -e "${common//$'\n'/; }" - >"$here/geometry.png" <<'PLOT'
set terminal pngcairo size 1000,520 font "sans,13"
set multiplot layout 1, 2
set xrange [13:30]
set yrange [13:30]
set title "Distance in cells, centroids and normals"
set palette defined (-1 "#0072b2", 0 "#ffffff", 1 "#d55e00")
set cbrange [-3:3]
set format cb "%g"
plot "cells0.txt" using ($1 + 0.5):($2 + 0.5):(abs($3) < 9 ? $3 : NaN) with image notitle, \
    "" using 4:5:6:7 with vectors filled linecolor "black" notitle
set title "Wetted shares of the faces"
set palette defined (0 "#e6e6e6", 0.01 "#f0c060", 0.99 "#d55e00", 1 "#0072b2")
set cbrange [0:1]
plot "cells0.txt" using 1:2:(0):(1):8 with vectors nohead linewidth 3 linecolor palette notitle, \
    "" using 1:2:(1):(0):9 with vectors nohead linewidth 3 linecolor palette notitle
unset multiplot
PLOT
