// What turns the installed interIsoFoam into interPpicFoam. OpenFOAM cannot select the advection at
// run time, but the solver calls these functions across shared libraries. So when this library is
// preloaded, the definitions here stand in for OpenFOAM's own. hook_check.cpp makes sure of that.
#include "second_order.hpp"
#include "step_record.hpp"

#include "interfaceProperties.H"
#include "isoAdvection.H"

static_assert(OPENFOAM == 2412, "These hooks rely on the order of the calls in OpenFOAM 2412");

namespace Foam
{
namespace
{

// Each would cost a whole step. A compressible solver needs them for its sources.
void drop_sub_cycles(const volScalarField &alpha)
{
    dictionary &controls = const_cast<dictionary &>(alpha.mesh().solverDict(alpha.name()));
    if (!ppic::is_compressible(alpha.mesh()) &&
        controls.getOrDefault<label>("nAlphaSubCycles", 1) > 1 &&
        !ppic::settings(controls).keeps_sub_cycles) {
        Info << "libppic: taking the substeps that the flow needs, in place of sub-cycles" << endl;
        controls.set("nAlphaSubCycles", 1);
    }
}

// Takes the place of plicRDF or isoAlpha, and keeps the planes that OpenFOAM samples and writes.
class paraboloid_scheme : public reconstructionSchemes
{
  public:
    ppic::step_record record;

    paraboloid_scheme(volScalarField &alpha1, const surfaceScalarField &phi,
                      const volVectorField &U, const dictionary &dict)
        : reconstructionSchemes("ppic", alpha1, phi, U, dict), record(alpha1.mesh())
    {
        ppic::paraboloids::of(alpha1).take_over(alpha1);
        drop_sub_cycles(alpha1);
    }

    // With -postProcess the solver makes its fields afresh for each time.
    ~paraboloid_scheme() override
    {
        ppic::paraboloids::Delete(alpha1_.mesh());
    }

    void reconstruct(bool) override
    {
        ppic::paraboloids &surface = ppic::paraboloids::of(alpha1_);
        surface.refresh();
        vectorField &normals = normal_.primitiveFieldRef();
        vectorField &centres = centre_.primitiveFieldRef();
        interfaceCell_.resize_nocopy(alpha1_.size());
        interfaceLabels_.clear();
        forAll (interfaceCell_, cell) {
            normals[cell] = centres[cell] = Zero;
            interfaceCell_[cell] = ppic::is_mixed(alpha1_[cell]) &&
                                   surface.find_plane(cell, centres[cell], normals[cell]);
            if (interfaceCell_[cell]) {
                normals[cell] = -normals[cell];
                interfaceLabels_.push_back(cell);
            }
        }
    }

    // The children were cut as the mesh changed. The step starts from them, at both time levels.
    void mapAlphaField() const override
    {
        if (record.has_begun()) {
            ppic::refuse("refinement within a step, after which the solver would move the "
                         "interface again: turn moveMeshOuterCorrectors off");
        }
        const scalarField cut(alpha1_.primitiveField());
        for (volScalarField *level : {&alpha1_.oldTime(), &alpha1_}) {
            level->primitiveFieldRef() = cut;
            level->correctBoundaryConditions();
        }
    }
};

paraboloid_scheme &as_ours(reconstructionSchemes &scheme)
{
    auto *ours = dynamic_cast<paraboloid_scheme *>(&scheme);
    if (ours == nullptr) {
        ppic::refuse(
            "this build of OpenFOAM: the hook for reconstructionSchemes::New did not bind");
    }
    return *ours;
}

} // namespace

autoPtr<reconstructionSchemes> reconstructionSchemes::New(volScalarField &alpha1,
                                                          const surfaceScalarField &phi,
                                                          const volVectorField &U,
                                                          const dictionary &dict)
{
    return autoPtr<reconstructionSchemes>(new paraboloid_scheme(alpha1, phi, U, dict));
}

// The solver makes the mass flux of its momentum equation from dVf_.
void isoAdvection::timeIntegratedFlux()
{
    ppic::step_record &record = as_ours(*surf_).record;
    ppic::paraboloids &surface = ppic::paraboloids::of(alpha1_);
    if (porosityEnabled_) {
        surface.set_porosity(porosityPtr_->primitiveField());
    }
    nAlphaBounds_ = 0;
    surface.advect(phi_, record.begin(), dVf_);
    record.note_converted(surface.converted());
    ppic::second_order::install(mesh_);
}

// It marks cells for isoAdvector's bounding, which is off.
void isoAdvection::extendMarkedCells(bitSet &) const
{
}

// The last to touch the fractions, which OpenFOAM has just updated with the fluxes and its sources.
// That leaves the pressure solver's residual in every full cell, so it stands only where a source
// has acted.
void isoAdvection::applyBruteForceBounding()
{
    ppic::paraboloids &surface = ppic::paraboloids::of(alpha1_);
    scalarField outflow(mesh_.nCells(), Zero);
    fvc::surfaceIntegrate(outflow, dVf_);
    if (porosityEnabled_) {
        outflow /= porosityPtr_->primitiveField();
    }
    const scalarField &old = alpha1_.oldTime().primitiveField(), &converted = surface.converted();
    const scalarField advected = surface.advected();
    scalarField &alpha = alpha1_.primitiveFieldRef();
    scalar clipped = 0;
    forAll (alpha, cell) {
        if (mag(alpha[cell] - old[cell] + outflow[cell]) <= PPIC_FRACTION_TOLERANCE) {
            alpha[cell] = advected[cell];
            continue;
        }
        const scalar volume = mesh_.V()[cell];
        const scalar wanted = alpha[cell] + (converted.empty() ? 0 : converted[cell] / volume);
        alpha[cell] = clamp(wanted, zero_one());
        clipped += mag(wanted - alpha[cell]) * volume;
        surface.note_source(cell, alpha[cell]);
    }
    reduce(clipped, sumOp<scalar>());
    if (clipped > 0) {
        Info << "libppic: sources passed the bounds by a volume of " << clipped << endl;
    }
    alpha1_.correctBoundaryConditions();
}

// Each option looks for its entry when fvOptions is edited, and the second-order term has none.
bool fv::optionList::read(const dictionary &dict)
{
    dictionary &entries = const_cast<dictionary &>(optionsDict(dict));
    if (ppic::second_order::find_in(*this) != nullptr) {
        entries.subDictOrAdd(ppic::second_order::NAME);
    }
    return readOptions(entries);
}

tmp<surfaceScalarField> interfaceProperties::surfaceTensionForce() const
{
    return ppic::paraboloids::of(alpha1_).find_force(sigmaPtr_->sigma());
}

// OpenFOAM's curvature is not needed, but finding it also sets the fractions on wetted walls.
// Function objects may read K_, so it is given libppic's.
void interfaceProperties::correct()
{
    if (ppic::has_contact_angles(alpha1_)) {
        calculateK();
    }
    if (auto *scheme = alpha1_.db().getObjectPtr<reconstructionSchemes>("reconstructionScheme")) {
        as_ours(*scheme).record.correct_old_density();
        ppic::paraboloids::of(alpha1_).write_cell_curvatures(K_);
    }
}

} // namespace Foam
