// The angle at which the interface meets each patch.
#include "paraboloids.hpp"

#include "alphaContactAngleTwoPhaseFvPatchScalarField.H"
#include "inletOutletFvPatchFields.H"
#include "symmetryPlanePolyPatch.H"
#include "symmetryPolyPatch.H"
#include "unitConversion.H"
#include "zeroGradientFvPatchFields.H"

namespace Foam::ppic
{
namespace
{

// OpenFOAM allows contact angles of 0 and 180 degrees, and the library does not.
constexpr scalar LEAST_ANGLE = 1;

// Where OpenFOAM's own interface meets the boundary at a right angle. Open patches need it too: a
// surface with a free edge is unstable under tension, and one that leans on an inlet feeds itself.
bool is_neutral(const fvPatchScalarField &alpha)
{
    const polyPatch &patch = alpha.patch().patch();
    return alpha.type() == "variableHeightFlowRate" || isA<symmetryPolyPatch>(patch) ||
           isA<symmetryPlanePolyPatch>(patch) || isA<zeroGradientFvPatchScalarField>(alpha) ||
           isA<inletOutletFvPatchScalarField>(alpha);
}

} // namespace

bool has_contact_angles(const volScalarField &alpha)
{
    for (const fvPatchScalarField &patch : alpha.boundaryField()) {
        if (isA<alphaContactAngleTwoPhaseFvPatchScalarField>(patch)) {
            return true;
        }
    }
    return false;
}

// A dynamic angle depends on the normals, and takes those of the last reconstruction.
void paraboloids::find_contact_angles()
{
    angles_.resize_fill(mesh().nBoundaryFaces(), 0);
    for (const fvPatchScalarField &alpha : alpha_.boundaryField()) {
        const fvPatch &patch = alpha.patch();
        SubList<scalar> radians(angles_, patch.size(), patch.patch().offset());
        if (const auto *wetted = isA<alphaContactAngleTwoPhaseFvPatchScalarField>(alpha)) {
            tmp<fvsPatchVectorField> inward = fvsPatchVectorField::NewCalculatedType(patch);
            forAll (patch, n) {
                point centre;
                vector area = Zero;
                find_plane(patch.faceCells()[n], centre, area);
                inward.ref()[n] = -normalised(area);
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
}

void paraboloids::set_contact_angles()
{
    scalarField &angles = by_face_;
    angles = 0;
    forAll (angles_, n) {
        if (const label face = part().faces.places[mesh().nInternalFaces() + n]; face >= 0) {
            angles[face] = angles_[n];
        }
    }
    cells_->share_faces(angles);
    cells_->check(ppic_mesh_set_contact_angles(cells_->get(), angles.cdata()), "set the angles");
}

} // namespace Foam::ppic
