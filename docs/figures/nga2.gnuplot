# Draws nga2.png from two runs of NGA2's case `bubble`, as in nga2.md. For each, <name>.polygons has
# the corners of the interface's polygons at the end, and <name>.history has the time in column 1 and
# the largest error of velocity in column 4.
# Usage: gnuplot -e "stock='r2p'; ours='moments'" nga2.gnuplot
set terminal pngcairo size 1000,360 font "sans,11"
set output "nga2.png"
set multiplot layout 1,3
red = "#c0392b"
blue = "#1f5fa8"

# In millimetres, about the place where the bubble should be. The box is periodic.
across(y) = 1000*(y < 0 ? y + 0.02 : y) - 10
set size ratio -1
set xrange [-8:8]
set yrange [-8.5:7.5]
unset key
unset tics
unset border
set object 1 circle at 0,0 size 5 fillstyle empty border rgb "#d0d0d0" linewidth 7 behind
set title "NGA2's R2P"
plot stock.".polygons" using (1000*$1):(across($2)) with lines linewidth 1.3 linecolor rgb red
set title "libppic's moments"
plot ours.".polygons" using (1000*$1):(across($2)) with lines linewidth 1.3 linecolor rgb blue

unset object 1
set size noratio
set border 3
set tics nomirror
set logscale y
set xrange [0:40]
set xtics 10
set yrange [1e-3:3]
set xlabel "Time (ms)"
set title "Spurious current (m/s)"
plot stock.".history" using (1000*$1):4 with lines linecolor rgb red, \
    ours.".history" using (1000*$1):4 with lines linecolor rgb blue
