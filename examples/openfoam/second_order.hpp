// CrankNicolson and backward, for the momentum. As OpenFOAM has them they difference rho U over
// several steps, which no longer balances the mass flux of one. Each cell that the interface
// crosses then gets a kick, which grows with the ratio of the densities. So the solver is given
// Euler, and this adds the rest of the scheme in the cells whose density is steady:
//
//     b rho ((U - U_old) / dt - a),
//
// where a is the last step's acceleration: at its end for CrankNicolson, and its mean for backward.
#ifndef PPIC_FOAM_SECOND_ORDER_HPP
#define PPIC_FOAM_SECOND_ORDER_HPP

#include "Function1.H"
#include "fvMatrices.H"
#include "fvOptions.H"
#include "ghosted_mesh.hpp"

namespace Foam::ppic
{

class second_order : public fv::option
{
  public:
    static constexpr const char *NAME = "ppicTimeScheme";

    static second_order *find_in(PtrList<fv::option> &options)
    {
        for (fv::option &option : options) {
            if (option.name() == NAME) {
                return &static_cast<second_order &>(option);
            }
        }
        return nullptr;
    }

    // Call it before each momentum equation, since OpenFOAM may have read its files again.
    static void install(const fvMesh &mesh)
    {
        dictionary &schemes = const_cast<fvMesh &>(mesh).ddtSchemes();
        const bool is_new = !schemes.found(NAME);
        if (is_new) {
            schemes.add(new primitiveEntry(NAME, mesh.ddtScheme("ddt(rho,U)")));
        }
        ITstream &scheme = schemes.lookup(NAME);
        word kind(scheme);
        kind = kind == "bounded" ? word(scheme) : kind;
        const bool is_second_order = kind == "CrankNicolson" || kind == "backward";
        if (is_new && !is_second_order && kind != "Euler") {
            WarningIn("libppic") << "The time scheme " << kind
                                 << " is left as it is. It need not balance the mass flux of a "
                                    "step, so expect false currents where the densities differ. "
                                    "Euler, CrankNicolson and backward avoid them."
                                 << endl;
        }
        PtrList<fv::option> &options = fv::options::New(mesh);
        second_order *term = find_in(options);
        if (term == nullptr && is_second_order) {
            Info << "libppic: " << kind << " gives way to Euler where the density changes" << endl;
            options.push_back(term = new second_order(mesh));
        }
        if (term != nullptr) {
            term->read_scheme(is_second_order ? kind : word("Euler"), scheme);
        }
        if (is_second_order) {
            schemes.set("ddt(rho,U)", word("Euler"));
            schemes.set("ddt(U)", word("Euler"));
        }
    }

    using fv::option::addSup;
    void addSup(const volScalarField &rho, fvMatrix<vector> &equation, label) override
    {
        const Time &time = mesh_.time();
        const volVectorField &start = equation.psi().oldTime();
        if (time.timeIndex() != step_index_) {
            step_index_ = time.timeIndex();
            open_step(start);
        }
        const scalar step = time.deltaTValue();
        const scalar b = off_centring_ ? off_centring_->value(time.value())
                                       : step / (step + time.deltaT0Value());
        const scalarField &old_rho = rho.oldTime().primitiveField();
        scalarField &diagonal = equation.diag();
        forAll (diagonal, cell) {
            is_steady_[cell] = mag(rho[cell] - old_rho[cell]) < STEADY_DENSITY * rho[cell];
            weights_[cell] = b * is_steady_[cell] * was_steady_[cell];
            const scalar mass = weights_[cell] * rho[cell] * mesh_.V()[cell];
            diagonal[cell] -= mass / step;
            equation.source()[cell] -= mass * (start[cell] / step + accelerations_[cell]);
        }
    }

  private:
    // The change in a step, as a share. Wisps stay below it.
    static constexpr scalar STEADY_DENSITY = 1e-3;

    explicit second_order(const fvMesh &mesh)
        : fv::option(NAME, NAME, dictionary(), mesh),
          accelerations_(name_field("Acceleration"), mesh, vector::zero, dimAcceleration),
          weights_(name_field("Weight"), mesh, scalar(0), dimless),
          is_steady_(name_field("Steady"), mesh, scalar(0), dimless),
          was_steady_(name_field("WasSteady"), mesh, scalar(0), dimless)
    {
        fieldNames_.resize(1, "U");
        resetApplied();
    }

    // Registered, so that OpenFOAM maps it when the mesh is refined.
    IOobject name_field(const char *what) const
    {
        return IOobject(word(NAME) + what, mesh_.time().timeName(), mesh_);
    }

    void read_scheme(const word &kind, ITstream &rest)
    {
        off_centring_.reset();
        if (kind == "backward") {
            return;
        }
        dictionary entries;
        if (kind == "Euler" || rest.peek().isNumber()) {
            entries.add("ocCoeff", kind == "Euler" ? 0 : readScalar(rest));
        } else {
            entries.read(rest);
        }
        off_centring_ = Function1<scalar>::New("ocCoeff", entries, &mesh_);
    }

    void open_step(const volVectorField &start)
    {
        const vectorField &earlier = start.oldTime().primitiveField();
        was_steady_.primitiveFieldRef() = is_steady_.primitiveField();
        forAll (earlier, cell) {
            const vector mean = (start[cell] - earlier[cell]) / mesh_.time().deltaT0Value();
            accelerations_[cell] =
                mean + (off_centring_ ? weights_[cell] : 0) * (mean - accelerations_[cell]);
        }
    }

    autoPtr<Function1<scalar>> off_centring_; // Null for backward.
    volVectorField accelerations_;
    volScalarField weights_, is_steady_, was_steady_; // The first is b in each cell.
    label step_index_ = -1;
};

} // namespace Foam::ppic

#endif
