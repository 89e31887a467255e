# shellcheck shell=bash disable=SC2154
# What run.sh and tutorial.sh share. They set built, folder, solver and ranks.
# shellcheck disable=SC1091
. "$built/environment"

# Makes and enters $folder, or else replaces the run of this name.
enter_folder() {
    if [[ -z $folder ]]; then
        folder=$built/runs/$1
        rm -rf "$folder"
        mkdir -p "$built/runs"
    fi
    mkdir "$folder"
    cd "$folder" || exit
}

logged() {
    local log=log.$1
    shift
    "$@" >"$log" 2>&1 || {
        tail -n 25 "$log" >&2
        echo "${0##*/}: see $PWD/$log" >&2
        exit 1
    }
}

# Takes the stock solver's name.
solve() {
    local program=("$1")
    ((ranks == 1)) || program=(env LD_PRELOAD="$FOAM_MPI_LIBRARY" "$1")
    [[ $solver != ppic ]] || program=(env PPIC_SOLVER="$1" interPpicFoam)
    if ((ranks > 1)); then
        logged decompose decomposePar
        logged solver mpirun -np "$ranks" "${program[@]}" -parallel
    else
        logged solver "${program[@]}"
    fi
}

print_cost() {
    awk '/^ExecutionTime/ { steps++; last = $3 } END { print "steps = " steps "\nseconds = " last }' log.solver
}
