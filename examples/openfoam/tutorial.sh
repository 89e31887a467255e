#!/usr/bin/env bash
# Runs a copy of one of OpenFOAM's tutorials, and prints `name = value` lines.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
built=${OUT:-$here/../../build/openfoam}

usage() {
    cat <<END
Usage: tutorial.sh NAME [options]
  NAME               a tutorial of interIsoFoam or compressibleInterIsoFoam, such as damBreak
  --solver NAME      ppic (the default) or stock
  --end TIME         in place of the tutorial's own
  --ranks N          MPI ranks: 1 by default, whatever the tutorial has
  --edit FILE SCRIPT runs sed -E on a file of the case, before anything else
  --folder PATH      a new folder for the case. The default, in build/openfoam/runs, is replaced.
END
    exit "$1"
}

[[ ${1:-} != --help ]] || usage 0
[[ ${1:-} =~ ^[[:alnum:]]+$ ]] || usage 2 >&2
name=$1 solver=ppic end='' ranks=1 folder='' edits=()
shift
while (($# > 1)); do
    case $1 in
    --solver | --end | --ranks | --folder) printf -v "${1#--}" %s "$2" ;;
    --edit) (($# > 2)) && edits+=("$2" "$3") && shift ;;
    *) usage 2 >&2 ;;
    esac
    shift 2
done
[[ $# == 0 && $solver =~ ^(ppic|stock)$ && $ranks =~ ^[1-9][0-9]*$ ]] || usage 2 >&2

# shellcheck source=examples/openfoam/running.sh
. "$here/running.sh"
original=$(find "$WM_PROJECT_DIR/tutorials" -type d -path '*nterIsoFoam/*' -name "$name")
[[ -d $original ]] || usage 2 >&2
enter_folder "$name-$solver-$ranks"
cp -r "$original"/. .
for ((n = 0; n < ${#edits[@]}; n += 2)); do
    sed -E -i "${edits[n + 1]}" "${edits[n]}"
done
[[ -z $end ]] || sed -i "s/^endTime .*/endTime $end; writeInterval $end;/; /^writeInterval/d" system/controlDict
echo 'writePrecision 14;' >>system/controlDict
cat >system/decomposeParDict <<END
FoamFile { format ascii; class dictionary; object decomposeParDict; }
numberOfSubdomains $ranks;
method simple;
coeffs { n ($ranks 1 1); }
END

# All that Allrun does before the solver, on one rank.
sed -E -i '/decomposePar/d; s/runParallel/runApplication/; /^runApplication \$.(getA|a)pplication.$/,$d' Allrun
logged prepare sh ./Allrun
solve "$(awk '$1 == "application" { sub(";", ""); print $2 }' system/controlDict)"

if ((ranks > 1)); then
    [[ -z $(find processor0/[0-9]* -name owner) ]] || logged join reconstructParMesh -latestTime
    logged join reconstructPar -latestTime
fi
echo 'writeFormat ascii; writeCompression off;' >>system/controlDict
logged convert foamFormatConvert -noConstant -time 0 -latestTime
logged volumes postProcess -func writeCellVolumes -time 0 -latestTime
last=$(foamListTimes -latestTime)
phase=$(sed -En 's/^phases *\( *([^ ]+).*/\1/p' constant/*Properties)
fields=({0,"$last"}/{V,"alpha.$phase"})
[[ ! -f 0/porosity ]] || fields+=(0/porosity)
awk -f "$here/compare.awk" "${fields[@]}"
print_cost
