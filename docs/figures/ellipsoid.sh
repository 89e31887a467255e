#!/usr/bin/env bash
# Redraws ellipsoid.png: planes beside paraboloids, on an ellipsoid 14 cells long. Needs gnuplot.
# Usage: docs/figures/ellipsoid.sh [build folder]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
build=${1:-$here/../../build}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

"${CC:-cc}" -O2 "$here/render.c" -lm -o "$scratch/render"
for method in plic high-order; do
    "$build/examples/reconstruct" --shape ellipsoid --cells 20 --method $method --resolution 16 \
        --output "$scratch/$method.vtp" >/dev/null
    "$scratch/render" 0.72 <"$scratch/$method.vtp" >"$scratch/$method.rgb"
done

cd "$scratch"
gnuplot >"$here/ellipsoid.png" <<'EOF'
set terminal pngcairo size 1400,720 font "sans,20"
set margins 0, 0, 0, 0
unset border; unset tics; unset key
set label "Planes" at 360, 30 center textcolor "#20303f"
set label "Paraboloids" at 1040, 30 center textcolor "#20303f"
plot [0:1400][0:720] \
    "plic.rgb" binary array=(640,640) origin=(40,65) format="%uchar" with rgbimage, \
    "high-order.rgb" binary array=(640,640) origin=(720,65) format="%uchar" with rgbimage
EOF
