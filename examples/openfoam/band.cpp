// When the library is given a band of the mesh, and how wide that must be.
#include "paraboloids.hpp"

#include "fvcSurfaceIntegrate.H"

namespace Foam::ppic
{
namespace
{

// A fit reads two layers of cells, and treats a cell that touches the boundary differently.
constexpr label FIT_LAYERS = 3;

// So that the interface may move on for a while before the band is made again.
constexpr label SPARE_LAYERS = 1;

// Beyond this the whole mesh is the cheaper.
constexpr label MOST_TRAVEL = 8;

// The cells that hold the interface, lie beside a jump, or may take in the other phase.
labelList find_seeds(const volScalarField &alpha)
{
    const fvMesh &host = alpha.mesh();
    bitSet seeds(host.nCells());
    forAll (alpha, cell) {
        if (is_mixed(alpha[cell])) {
            seeds.set(cell);
        }
    }
    forAll (host.faceNeighbour(), face) {
        const label own = host.faceOwner()[face], other = host.faceNeighbour()[face];
        if (mag(alpha[own] - alpha[other]) >= 1 - 2 * PPIC_FRACTION_TOLERANCE) {
            seeds.set(own);
            seeds.set(other);
        }
    }
    for (const fvPatchScalarField &outer : alpha.boundaryField()) {
        const labelUList &cells = outer.patch().faceCells();
        forAll (outer, n) {
            if (mag(outer[n] - alpha[cells[n]]) > 2 * PPIC_FRACTION_TOLERANCE) {
                seeds.set(cells[n]);
            }
        }
    }
    return seeds.toc();
}

} // namespace

// The library finds the kind of a mesh from all of it, which it has at the start. Phase change
// moves the interface by more than the fluxes tell.
bool paraboloids::wants_band() const
{
    return has_taken_over() && has_changed_ && is_3d_ && settings_.uses_band &&
           !settings_.changes_phase && travel_ <= MOST_TRAVEL;
}

mesh_part paraboloids::choose_part() const
{
    return wants_band() ? mesh_part(mesh(), find_seeds(alpha_), FIT_LAYERS + travel_ + SPARE_LAYERS)
                        : mesh_part(mesh());
}

// Drops a band whose edge the interface could come near in a step with these fluxes, if any.
void paraboloids::check_band(const surfaceScalarField *phi)
{
    if (!has_changed_ || !has_taken_over()) {
        return;
    }
    if (phi != nullptr) {
        scalarField courant(0.5 * mesh().time().deltaTValue() *
                            fvc::surfaceSum(mag(*phi))().primitiveField() / mesh().V().field());
        if (!porosity_.empty()) {
            courant /= porosity_;
        }
        travel_ = 1 + label(min(gMax(courant), scalar(MOST_TRAVEL)));
    }
    const label layers = FIT_LAYERS + (phi != nullptr ? travel_ : 0);
    if (cells_ && part().is_band() &&
        returnReduceOr(!wants_band() || !part().surrounds(find_seeds(alpha_), layers))) {
        cells_.reset();
    }
}

} // namespace Foam::ppic
