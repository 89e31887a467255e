#!/usr/bin/env bash
# Redraws openfoam.png from fresh runs. Needs gnuplot, and examples/openfoam built into $OUT.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
export OUT=${OUT:-$here/../../build/openfoam}
runs=$(mktemp -d)
trap 'rm -r "$runs"' EXIT
# shellcheck disable=SC1091
. "$OUT/environment"

cells() { sed -n '/^internalField/,/^)/p' "$1" | sed '1,/^(/d; $d' | tr -d '()'; }
for solver in stock plug-in ppic; do
    "$here/../../examples/openfoam/run.sh" raindrop --solver $solver --folder "$runs/$solver"
    cd "$runs/$solver"
    echo 'writeFormat ascii;' >>system/controlDict
    foamFormatConvert -latestTime >log.convert
    paste <(cells 0.004/alpha.body) <(cells 0.004/U) |
        awk '{ print (NR - 1) % 32, int((NR - 1) / 32), $1, $2 - 0.4, $3 - 0.2 }' >../$solver.txt
done

cd "$runs"
gnuplot >"$here/openfoam.png" <<'END'
set terminal pngcairo size 1140,400 font "sans,13"
set multiplot layout 1, 3
set size ratio -1; unset tics; unset key; unset colorbox
set xrange [9.5:30.5]; set yrange [7.5:28.5]; set cbrange [0:1]
set palette defined (0 "#ffffff", 1 "#a6cee8")
array titles = ["interIsoFoam", "with the plug-in", "interPpicFoam"]
do for [n = 1:3] {
    set title titles[n]
    plot word("stock plug-in ppic", n).".txt" using 1:2:3 with image, \
        "" using 1:2:(12 * $4):(12 * $5) with vectors size 0.25, 20 linewidth 1.3 linecolor "#d55e00"
}
unset multiplot
END
