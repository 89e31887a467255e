# Draws basilisk.png from stock.txt and ppic.txt: the output of examples/basilisk/retracting-film.c,
# with and without -DSTOCK=1.
set terminal pngcairo size 820,380 font "sans,11"
set output "basilisk.png"
set multiplot layout 1,2
set size ratio -1
unset key; unset tics
do for [n = 1:2] {
    set title n == 1 ? "Basilisk's planes and heights" : "libppic"
    unset label
    do for [k = 0:2] {
        set label sprintf("t = %d", 15 * k) at 63, 4 - 16 * k right
    }
    plot [0:64][-44:8] for [k = 0:2] word("stock ppic", n).".txt" index k using 1:($2 - 16 * k) \
        with lines linewidth 2 linecolor rgb (n == 1 ? "#d55e00" : "#0072b2")
}
