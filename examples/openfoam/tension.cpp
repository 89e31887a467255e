// Surface tension: the solver's force, and the plug-in's curvatures.
#include "paraboloids.hpp"

#include "linear.H"
#include "snGradScheme.H"
#include "surfaceTensionModel.H"

namespace Foam::ppic
{

// A pure cell beside the interface has a curvature but no area. It counts where nothing else does,
// since a corrected snGrad reaches one face further than the jump.
scalar paraboloids::weight(label cell) const
{
    return areas_[cell] + (curvatures_[cell] != 0 ? ROOTVSMALL : 0);
}

// The pressure's gradient has an explicit part on a skewed mesh. The force balances it only with
// the same part of the fraction's gradient, which is `slopes`.
void paraboloids::correct_force(const volScalarField &tension, const surfaceScalarField &slopes)
{
    by_face_ = 0;
    part().read_fluxes(slopes * linearInterpolate(tension), by_face_);
    forAll (part().faces, face) {
        const label own = cells_->owner(face), other = cells_->neighbour(face);
        if (other >= 0 && by_face_[face] != 0) {
            const double empty_to_full[2] = {0, 1}, weights[2] = {weight(own), weight(other)};
            const double sides[2] = {curvatures_[own], curvatures_[other]};
            double curvature = 0;
            cells_->check(ppic_compute_face_force(1, 1, empty_to_full, sides, weights, &curvature),
                          "find the force");
            forces_[face] += curvature * by_face_[face];
        }
    }
}

// Null if the solver applies none.
tmp<volScalarField> paraboloids::find_tension() const
{
    if (mesh().solutionDict().subOrEmptyDict("PIMPLE").getOrDefault("frozenFlow", false)) {
        return nullptr;
    }
    return mesh().lookupObject<surfaceTensionModel>(surfaceTensionModel::typeName).sigma();
}

// With a place for its force. False if it is zero everywhere.
bool paraboloids::give_tension(const volScalarField &tension, ppic_step_options &options,
                               ppic_step_arrays &arrays)
{
    const scalarMinMax range = gMinMax(tension.primitiveField());
    if (range.min() == 0 && range.max() == 0) {
        return false;
    }
    if (range.min() == range.max()) {
        options.tension = range.max();
    } else {
        cell_tensions_.resize_nocopy(part().cells.size());
        part().read_cells(tension, cell_tensions_);
        options.tension_field = {cell_tensions_.data(), {1, 0, 0}};
    }
    forces_.resize_nocopy(cells_->face_count());
    arrays.forces = forces_.data();
    return true;
}

tmp<surfaceScalarField> paraboloids::find_force(const volScalarField &tension)
{
    auto force = surfaceScalarField::New("ppicForce", mesh(),
                                         dimensionedScalar(tension.dimensions() / dimArea, Zero));
    force.ref().setOriented();
    const scalarField &given = tension.primitiveField();
    check_band(nullptr);
    const bool is_stale = returnReduceOr(read_fractions() || !is_measured_ || given != tensions_);
    ppic_step_options options{};
    ppic_step_arrays arrays{};
    if (!give_tension(tension, options, arrays)) {
        return force;
    }
    if (is_stale) {
        const auto gradient = fv::snGradScheme<scalar>::New(
            mesh(), mesh().snGradScheme("snGrad(" + alpha_.name() + ')'));
        by_face_ = 1;
        part().read_faces(gradient().deltaCoeffs(alpha_), by_face_);
        for (scalar &distance : by_face_) {
            distance = 1 / distance;
        }
        arrays.distances = by_face_.cdata();
        measure(options, arrays);
        if (gradient().corrected()) {
            correct_force(tension, gradient().correction(alpha_));
        }
        tensions_ = given;
    }
    part().write_fluxes(forces_, force.ref());
    return force;
}

// Each cell takes the mean over its faces, so that a sliver has little say.
void paraboloids::write_cell_curvatures(volScalarField &curvatures)
{
    refresh();
    scalarField sums(cells_->cell_count(), Zero), weights(sums);
    forAll (part().faces, face) {
        const label sides[2] = {cells_->owner(face), cells_->neighbour(face)};
        if (sides[1] < 0) {
            continue;
        }
        const scalar first = weight(sides[0]), second = weight(sides[1]);
        for (const label cell : sides) {
            sums[cell] += first * curvatures_[sides[0]] + second * curvatures_[sides[1]];
            weights[cell] += first + second;
        }
    }
    scalarField &inner = curvatures.primitiveFieldRef();
    inner = 0;
    forAll (part().cells, cell) {
        inner[part().cells.members[cell]] = weights[cell] > 0 ? sums[cell] / weights[cell] : 0;
    }
    for (fvPatchScalarField &outer : curvatures.boundaryFieldRef()) {
        outer == outer.patchInternalField();
    }
    curvatures.correctBoundaryConditions();
}

} // namespace Foam::ppic
