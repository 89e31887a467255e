# Run by convergence.sh. Each SCHEME-METHOD.dat has the columns cells, shape error, curvature error.
set terminal pngcairo size 900,760 font "sans,11"
set output "convergence.png"
set multiplot layout 2,2
set logscale x 2
set logscale y 10
set format y "10^{%T}"
set xlabel "cells per diameter"
set key bottom left Left reverse samplen 2
set grid linecolor "#dddddd" linetype 1

methods = "plic jibben refined"
set linetype 1 linecolor "#d55e00" linewidth 2 pointtype 5
set linetype 2 linecolor "#0072b2" linewidth 2 pointtype 7
set linetype 3 linecolor "#009e73" linewidth 2 pointtype 9

do for [column = 2:3] {
    order = column == 2 ? 3 : 2
    set ylabel (column == 2 ? "shape error" : "curvature error, rms")
    do for [scheme in "split unsplit"] {
        unset logscale
        set autoscale
        stats scheme."-jibben.dat" using 1:column nooutput
        set logscale x 2
        set logscale y 10
        set xrange [STATS_min_x / 2.4 : STATS_max_x / 1.7]
        set yrange [column == 2 ? 1e-9 : 1e-6 : column == 2 ? 1e-2 : 1]
        set title scheme
        plot for [n = 1:3] scheme."-".word(methods, n).".dat" using ($1 / 2):column \
                 with linespoints linetype n title word(methods, n), \
             0.45 * STATS_max_y * (STATS_min_x / (2 * x))**order \
                 linecolor "#777777" linewidth 1 dashtype 2 title "order ".order
    }
}
unset multiplot
