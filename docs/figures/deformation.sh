#!/usr/bin/env bash
# Redraws deformation.png: the deformation at full stretch on 32^3 cells, without and with moments.
# Needs gnuplot.
# Usage: docs/figures/deformation.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
build=${1:-$here/../../build}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

"${CC:-cc}" -O2 "$here/render.c" -lm -o "$scratch/render"
for method in high-order moments; do
    "$build/examples/transport" --case deformation --scheme unsplit --method $method --frames 2 \
        --output "$scratch/$method" >/dev/null
    "$scratch/render" 0.82 0.8 0.55 0.5 0.51 <"$scratch/${method}_0001.vtp" >"$scratch/$method.rgb"
done

cd "$scratch"
gnuplot >"$here/deformation.png" <<'EOF'
set terminal pngcairo size 1400,720 font "sans,20"
set margins 0, 0, 0, 0
unset border; unset tics; unset key
set label "Fractions alone" at 360, 30 center textcolor "#20303f"
set label "With moments" at 1040, 30 center textcolor "#20303f"
plot [0:1400][0:720] \
    "high-order.rgb" binary array=(640,640) origin=(40,65) format="%uchar" with rgbimage, \
    "moments.rgb" binary array=(640,640) origin=(720,65) format="%uchar" with rgbimage
EOF
