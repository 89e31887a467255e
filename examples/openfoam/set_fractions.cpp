// setAlphaPpic: fills a field with the exact fractions of the shape in system/setAlphaFieldDict.
// setAlphaField cuts each cell by a plane, which leaves errors of order one in the curvature.
#include "ghosted_mesh.hpp"
#include "moment_fields.hpp"
#include "settings.hpp"

#include "argList.H"
#include "coupledFvPatch.H"
#include "implicitFunction.H"
#include "volFields.H"

using namespace Foam;

struct signed_function {
    autoPtr<implicitFunction> function; // Positive inside.
    scalar sign;
};

static double evaluate(const double point[3], void *context)
{
    const signed_function &shape = *static_cast<signed_function *>(context);
    return shape.sign * shape.function->value(vector(point[0], point[1], point[2]));
}

// A case need not have its solver's entries yet.
static bool wants_moments(const volScalarField &alpha)
{
    const dictionary *controls = alpha.mesh().solversDict().findDict(alpha.name());
    return controls != nullptr && ppic::settings(*controls).has_moments;
}

static bool fill_moments(const ppic::ghosted_mesh &cells, const ppic_shape &shape,
                         volScalarField &alpha)
{
    List<ppic::cell_moments> moments(cells.cell_count());
    ppic_field views[9];
    ppic::view_moments(moments, views);
    cells.check(ppic_mesh_fill_moments(cells.get(), &shape, alpha.data(), views), "fill the cells");
    ppic::moment_fields fields(alpha);
    forAll (alpha, cell) {
        fields.set(cell, alpha[cell], moments[cell]);
    }
    return fields.write();
}

int main(int argc, char *argv[])
{
    argList::addNote("Set the exact volume fractions of the shape in system/setAlphaFieldDict");
    const argList args(argc, argv);
    const Time time(Time::controlDictName, args);
    const fvMesh host(
        IOobject(polyMesh::defaultRegion, time.timeName(), time, IOobject::MUST_READ));
    const IOdictionary dict(
        IOobject("setAlphaFieldDict", time.system(), host, IOobject::MUST_READ));
    volScalarField alpha(
        IOobject(dict.get<word>("field"), time.timeName(), host, IOobject::MUST_READ), host);

    signed_function function{implicitFunction::New(dict.get<word>("type"), dict),
                             dict.getOrDefault("invertAlpha", false) ? 1.0 : -1.0};
    const ppic_shape shape = {evaluate, &function};
    const ppic::ghosted_mesh cells(host, ppic::mesh_part(host), host.cellVolumes());
    IOstream::minPrecision(17);
    if (!wants_moments(alpha)) {
        cells.check(ppic_mesh_fill_fractions(cells.get(), &shape, alpha.data()), "fill the cells");
    } else if (!fill_moments(cells, shape, alpha)) {
        return 1;
    }

    // Conditions such as inletOutlet cannot be evaluated without a flux. Fixed values ignore this.
    for (fvPatchScalarField &patch : alpha.boundaryFieldRef()) {
        patch = patch.patchInternalField();
    }
    alpha.boundaryFieldRef().evaluateCoupled<coupledFvPatch>();
    return alpha.write() ? 0 : 1;
}
