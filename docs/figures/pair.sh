# shellcheck shell=bash
# For scripts that draw two surfaces side by side. Gives them $here, $build and $scratch.
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck disable=SC2034
build=${1:-$here/../../build}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# draw_pair <left label> <left .vtp> <right label> <right .vtp> <arguments of render.c>: writes a PNG.
draw_pair() (
    cd "$scratch" || exit
    "${CC:-cc}" -O2 "$here/render.c" -lm -o render
    ./render "${@:5}" <"$2" >left.rgb
    ./render "${@:5}" <"$4" >right.rgb
    gnuplot <<END
set terminal pngcairo size 1400,720 font "sans,20"
set margins 0, 0, 0, 0
unset border; unset tics; unset key
set label "$1" at 360, 30 center textcolor "#20303f"
set label "$3" at 1040, 30 center textcolor "#20303f"
plot [0:1400][0:720] \
    "left.rgb" binary array=(640,640) origin=(40,65) format="%uchar" with rgbimage, \
    "right.rgb" binary array=(640,640) origin=(720,65) format="%uchar" with rgbimage
END
)
