// The plug-in: a surface tension model that also replaces the solver's curvature. The solver asks
// for sigma just before it multiplies by the curvature, so this is always in time.
#include "paraboloids.hpp"

#include "addToRunTimeSelectionTable.H"
#include "constantSurfaceTension.H"

namespace Foam::ppic
{

class curvature_model : public surfaceTensionModels::constant
{
  public:
    TypeName("ppic");

    using constant::constant;

    tmp<volScalarField> sigma() const override
    {
        const auto *known = mesh_.findObject<paraboloids>(paraboloids::typeName);
        if (known != nullptr && known->has_taken_over()) {
            return constant::sigma();
        }
        const auto phases =
            mesh_.lookupObject<IOdictionary>("transportProperties").get<wordList>("phases");
        const auto &alpha =
            mesh_.lookupObject<volScalarField>(IOobject::groupName("alpha", phases.front()));
        paraboloids::of(alpha).write_cell_curvatures(
            mesh_.lookupObjectRef<volScalarField>("interfaceProperties:K"));
        return constant::sigma();
    }
};

defineTypeNameAndDebug(curvature_model, 0);
addToRunTimeSelectionTable(surfaceTensionModel, curvature_model, dictionary);

} // namespace Foam::ppic
