// The plug-in: a surface tension model that also replaces the solver's curvature. The solver asks
// for sigma just before it multiplies by the curvature, so this is always in time.
#include "paraboloids.hpp"

#include "addToRunTimeSelectionTable.H"
#include "argList.H"
#include "constantSurfaceTension.H"

#include <fstream>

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
        const word fluids =
            is_compressible(mesh_) ? "thermophysicalProperties" : "transportProperties";
        const auto phases = mesh_.lookupObject<IOdictionary>(fluids).get<wordList>("phases");
        const auto &alpha =
            mesh_.lookupObject<volScalarField>(IOobject::groupName("alpha", phases.front()));
        paraboloids::of(alpha).write_cell_curvatures(
            mesh_.lookupObjectRef<volScalarField>("interfaceProperties:K"));
        return constant::sigma();
    }
};

// A solver that loads this library, but is not told to use it, would run as if it were not there.
// Only the files' text can tell so early. With interPpicFoam no program has a name yet.
__attribute__((constructor)) static void warn_if_unused()
{
    const word program = argList::envExecutable();
    if (!program.contains("nter") || !program.ends_with("Foam")) {
        return;
    }
    for (const char *name : {"transportProperties", "thermophysicalProperties"}) {
        std::ifstream file(argList::envGlobalPath() / "constant" / name);
        for (std::string text; file >> text;) {
            if (text.find("ppic") != text.npos || text.find("#include") != text.npos) {
                return;
            }
        }
    }
    WarningIn("libppic") << "ppicFoam is loaded but NOT USED. Set sigma { type ppic; sigma "
                            "<value>; }, or run interPpicFoam."
                         << endl;
}

defineTypeNameAndDebug(curvature_model, 0);
addToRunTimeSelectionTable(surfaceTensionModel, curvature_model, dictionary);

} // namespace Foam::ppic
