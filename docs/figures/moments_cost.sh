#!/usr/bin/env bash
# Redraws moments_cost.png from fresh runs: each method's shape error against run time, on the
# deformation and the ellipsoid. Needs gnuplot.
# Usage: docs/figures/moments_cost.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
transport=${1:-$here/../../build}/examples/transport
runs=$(mktemp -d)
trap 'rm -r "$runs"' EXIT

for problem in deformation ellipsoid; do
    for method in plic jibben refined high-order moments; do
        for cells in 16 24 32 48; do
            "$transport" --case $problem --scheme unsplit --threads 1 --method $method \
                --cells $cells 2>/dev/null | awk '{ value[$1] = $3 }
                END { print value["seconds"], value["shape_error"] }'
        done | tee "$runs/$problem-$method.txt"
    done
done

cd "$runs"
# Measured once, on 16, 24 and 32 cells a side: see docs/moments.md. Its times hold for that machine.
printf '%s\n' '40.8 1.23e-2' '124 7.70e-3' '291 4.89e-3' >r2p.txt
gnuplot >"$here/moments_cost.png" <<'END'
set terminal pngcairo size 1000,420 font "sans,11"
set multiplot layout 1,2
set logscale xy
set format y "10^{%T}"
set xlabel "seconds"
set ylabel "shape error"
set key bottom left
set grid linetype 1 linecolor "#dddddd"
set style data linespoints
methods = "plic jibben refined high-order moments"
colours = "#d55e00 #0072b2 #009e73 #cc79a7 #000000"
do for [n = 1:5] { set linetype n pointtype 7 linewidth 1.5 linecolor rgb word(colours, n) }
set title "Deformation"
plot for [n = 1:5] "deformation-".word(methods, n).".txt" linetype n title word(methods, n), \
    "r2p.txt" pointtype 5 linewidth 1.5 linecolor rgb "#e69f00" title "IRL's R2P"
set title "Ellipsoid"
plot for [n = 1:5] "ellipsoid-".word(methods, n).".txt" linetype n notitle
unset multiplot
END
