#include "paraboloids.hpp"

#include "alphaContactAngleTwoPhaseFvPatchScalarField.H"
#include "profilingTrigger.H"
#include "symmetryPlanePolyPatch.H"
#include "symmetryPolyPatch.H"
#include "syncTools.H"
#include "unitConversion.H"
#include "wallPolyPatch.H"
#include "wedgePolyPatch.H"
#include "zeroGradientFvPatchFields.H"

namespace Foam::ppic
{

defineTypeNameAndDebug(paraboloids, 0);

namespace
{

// A step that is too long for the library is halved, at most this often.
constexpr int MOST_HALVINGS = 4;

// OpenFOAM allows contact angles of 0 and 180 degrees, and the library does not.
constexpr scalar LEAST_ANGLE = 1;

const Enum<ppic_method>
    METHODS({{PPIC_HIGH_ORDER, "high-order"}, {PPIC_REFINED, "refined"}, {PPIC_JIBBEN, "jibben"}});

// Where OpenFOAM's own interface meets the boundary at a right angle.
bool is_neutral(const fvPatchScalarField &alpha)
{
    const polyPatch &patch = alpha.patch().patch();
    return isA<symmetryPolyPatch>(patch) || isA<symmetryPlanePolyPatch>(patch) ||
           (isA<wallPolyPatch>(patch) && isA<zeroGradientFvPatchScalarField>(alpha));
}

} // namespace

paraboloids::paraboloids(const fvMesh &host, const volScalarField &alpha)
    : MeshObject(host), alpha_(alpha), ghosted_(host), options_{},
      fractions_(ghosted_.cell_count(), Zero), curvatures_(fractions_), areas_(fractions_)
{
    const dictionary &controls = host.solverDict(alpha.name());
    options_.method = METHODS.getOrDefault("ppicMethod", controls, PPIC_HIGH_ORDER);
    wisp_limit_ = controls.getOrDefault<scalar>("surfCellTol", 1e-8);
}

paraboloids &paraboloids::of(const volScalarField &alpha)
{
    paraboloids &found = const_cast<paraboloids &>(New(alpha.mesh(), alpha));
    found.reconstruct(alpha.primitiveField());
    return found;
}

void paraboloids::reconstruct(const UList<scalar> &fractions)
{
    bool has_changed = !is_reconstructed_;
    for (label cell = 0; cell < mesh().nCells(); ++cell) {
        const scalar given = fractions[cell];
        const scalar fraction = given < wisp_limit_ ? 0 : given > 1 - wisp_limit_ ? 1 : given;
        has_changed = has_changed || fraction != fractions_[cell];
        fractions_[cell] = fraction;
    }
    if (!returnReduceOr(has_changed)) {
        return;
    }
    addProfiling(timer, "libppic: reconstruct");
    ppic_mesh *cells = ghosted_.get();
    ghosted_.share_cells(fractions_);
    ghosted_.check(ppic_mesh_find_planes(cells, fractions_.cdata(), nullptr), "find the planes");
    ghosted_.share_interfaces();
    set_contact_angles();
    ghosted_.check(ppic_mesh_fit_paraboloids(cells, fractions_.cdata(), &options_), "fit");
    ghosted_.share_interfaces();
    if (options_.method == PPIC_HIGH_ORDER) {
        ghosted_.check(ppic_mesh_refit_paraboloids(cells, fractions_.cdata(), &options_), "refit");
        ghosted_.share_interfaces();
    }
    is_reconstructed_ = true;
    is_measured_ = false;
}

// A dynamic angle depends on the planes' normals, so this follows them.
void paraboloids::set_contact_angles()
{
    scalarField angles(ghosted_.face_count(), Zero);
    for (const fvPatchScalarField &alpha : alpha_.boundaryField()) {
        const fvPatch &patch = alpha.patch();
        SubList<scalar> radians(angles, patch.size(), patch.start());
        if (const auto *wetted = isA<alphaContactAngleTwoPhaseFvPatchScalarField>(alpha)) {
            tmp<fvsPatchVectorField> inward = fvsPatchVectorField::NewCalculatedType(patch);
            forAll (patch, n) {
                ppic_interface found{};
                find_interface(patch.faceCells()[n], found);
                const double *normal = found.plane.normal;
                inward.ref()[n] = -vector(normal[0], normal[1], normal[2]);
            }
            const scalarField theta(
                wetted->theta(patch.lookupPatchField<volVectorField>("U"), inward()));
            forAll (patch, n) {
                radians[n] = degToRad(clamp(theta[n], LEAST_ANGLE, 180 - LEAST_ANGLE));
            }
        } else if (is_neutral(alpha)) {
            radians = degToRad(90);
        }
    }
    ghosted_.share_faces(angles);
    ghosted_.check(ppic_mesh_set_contact_angles(ghosted_.get(), angles.cdata()), "set the angles");
}

bool paraboloids::find_interface(label cell, ppic_interface &found) const
{
    return ppic_mesh_get_interface(ghosted_.get(), cell, &found) == PPIC_OK;
}

void paraboloids::measure()
{
    if (!is_measured_) {
        addProfiling(timer, "libppic: measure");
        ghosted_.check(
            ppic_mesh_measure_interfaces(ghosted_.get(), curvatures_.data(), areas_.data()),
            "measure the interface");
        ghosted_.share_cells(curvatures_);
        ghosted_.share_cells(areas_);
        is_measured_ = true;
    }
}

const scalarField &paraboloids::areas()
{
    measure();
    return areas_;
}

// A pure cell beside the interface has a curvature but no area. It counts where nothing else does,
// since a corrected snGrad reaches one face further than the jump.
scalar paraboloids::weight(label cell) const
{
    return areas_[cell] + (curvatures_[cell] != 0 ? ROOTVSMALL : 0);
}

tmp<surfaceScalarField> paraboloids::face_curvatures()
{
    measure();
    const auto at = [&](label face) {
        const label own = mesh().faceOwner()[face];
        const label other = ghosted_.neighbour(face) < 0 ? own : ghosted_.neighbour(face);
        const scalar sum = weight(own) + weight(other);
        return sum == 0 ? 0
                        : weight(own) / sum * curvatures_[own] +
                              weight(other) / sum * curvatures_[other];
    };
    auto result = surfaceScalarField::New("ppicCurvature", mesh(), inv(dimLength));
    scalarField &inner = result.ref().primitiveFieldRef();
    forAll (inner, face) {
        inner[face] = at(face);
    }
    for (fvsPatchScalarField &outer : result.ref().boundaryFieldRef()) {
        forAll (outer, n) {
            outer[n] = at(outer.patch().start() + n);
        }
    }
    return result;
}

// Each cell takes the mean over its faces, so that a sliver has little say.
void paraboloids::write_cell_curvatures(volScalarField &curvatures)
{
    measure();
    scalarField sums(ghosted_.cell_count(), Zero), weights(sums);
    for (label face = 0; face < mesh().nFaces(); ++face) {
        const label sides[2] = {mesh().faceOwner()[face], ghosted_.neighbour(face)};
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
    forAll (inner, cell) {
        inner[cell] = weights[cell] > 0 ? sums[cell] / weights[cell] : 0;
    }
    for (fvPatchScalarField &outer : curvatures.boundaryFieldRef()) {
        outer == outer.patchInternalField();
    }
    curvatures.correctBoundaryConditions();
}

// False, and nothing has moved, if the step is too long on any rank.
bool paraboloids::try_step(const ppic_mesh_flow &flow, bool must_succeed, scalarField &total)
{
    const auto is_refused = [&](ppic_status status) {
        const bool is_too_long = status == PPIC_CFL_EXCEEDED && !must_succeed;
        ghosted_.check(is_too_long ? PPIC_OK : status, "advect");
        return returnReduceOr(is_too_long);
    };
    reconstruct(advected_);
    scalarField volumes(ghosted_.face_count());
    if (is_refused(
            ppic_mesh_compute_fluxes(ghosted_.get(), &flow, fractions_.cdata(), volumes.data()))) {
        return false;
    }

    // Both sides of a coupled face take the upwind side's volume, so that no liquid is lost.
    const label first = mesh().nInternalFaces();
    scalarList beyond(SubList<scalar>(volumes, mesh().nBoundaryFaces(), first));
    syncTools::swapBoundaryFaceList(mesh(), beyond);
    forAll (beyond, n) {
        if (ghosted_.neighbour(first + n) >= 0 && flow.face_fluxes[first + n] < 0) {
            volumes[first + n] = -beyond[n];
        }
    }

    scalarField next(advected_);
    is_reconstructed_ = false;
    if (is_refused(ppic_mesh_apply_fluxes(ghosted_.get(), &flow, next.data(), volumes.data()))) {
        return false;
    }
    advected_.transfer(next);
    total += volumes;
    return true;
}

void paraboloids::take_steps(ppic_mesh_flow flow, int halvings, scalarField &total)
{
    if (!try_step(flow, halvings == MOST_HALVINGS, total)) {
        Info << "libppic: halving the advection step" << endl;
        flow.time_step /= 2;
        take_steps(flow, halvings + 1, total);
        take_steps(flow, halvings + 1, total);
    }
}

void paraboloids::advect(const surfaceScalarField &phi, scalar time_step,
                         surfaceScalarField &volumes)
{
    addProfiling(timer, "libppic: advect");
    scalarField fluxes(ghosted_.face_count(), Zero), inflow(fluxes), total(fluxes);
    SubList<scalar>(fluxes, phi.size()) = phi.primitiveField();
    for (const fvPatch &patch : mesh().boundary()) {
        // What a swirl takes out through one side of a wedge comes back through the other.
        if (!isA<wedgePolyPatch>(patch.patch())) {
            forAll (patch, n) {
                fluxes[patch.start() + n] = phi.boundaryField()[patch.index()][n];
                inflow[patch.start() + n] =
                    clamp(alpha_.boundaryField()[patch.index()][n], zero_one());
            }
        }
    }
    ghosted_.share_fluxes(fluxes);
    ghosted_.share_faces(inflow);
    advected_ = alpha_.primitiveField();
    advected_.resize(ghosted_.cell_count(), Zero);

    ppic_mesh_flow flow{};
    flow.face_fluxes = fluxes.cdata();
    flow.inflow = inflow.cdata();
    flow.time_step = time_step;
    take_steps(flow, 0, total);

    volumes.primitiveFieldRef() = SubList<scalar>(total, phi.size());
    for (fvsPatchScalarField &outer : volumes.boundaryFieldRef()) {
        outer = SubList<scalar>(total, outer.size(), outer.patch().start());
    }
}

} // namespace Foam::ppic
