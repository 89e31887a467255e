// The momentum equation keeps a uniform flow only if its ddt(rho) + div(rhoPhi) is 0. Else each
// cell that the interface crosses gets a kick, which grows with the ratio of the densities.
#ifndef PPIC_FOAM_MASS_BALANCE_HPP
#define PPIC_FOAM_MASS_BALANCE_HPP

#include "Function1.H"
#include "paraboloids.hpp"

namespace Foam::ppic
{

class mass_balance
{
  public:
    explicit mass_balance(const volScalarField &alpha) : mesh_(alpha.mesh())
    {
        ITstream &scheme = mesh_.ddtScheme("ddt(rho,U)");
        scheme_ = word(scheme);
        scheme_ = scheme_ == "bounded" ? word(scheme) : scheme_;
        if (scheme_ == "Euler") {
            return;
        }
        if (scheme_ != "CrankNicolson" && scheme_ != "backward") {
            refuse("the time scheme ", scheme_, ": use Euler, CrankNicolson or backward");
        }
        if (scheme_ == "CrankNicolson") {
            dictionary entries;
            if (scheme.peek().isNumber()) {
                entries.add("ocCoeff", readScalar(scheme));
            } else {
                entries.read(scheme);
            }
            off_centring_ = Function1<scalar>::New("ocCoeff", entries, &mesh_);
        }
        IOobject name(IOobject::groupName("ppicFlux", alpha.group()), mesh_.time().timeName(),
                      mesh_, IOobject::READ_IF_PRESENT, IOobject::AUTO_WRITE);
        has_past_ = name.typeHeaderOk<surfaceScalarField>();
        latest_ = std::make_unique<surfaceScalarField>(
            name, mesh_, dimensionedScalar(dimVolume / dimTime, Zero));
        latest_->setOriented();
    }

    // Call it once for each advection.
    pass begin()
    {
        const Time &time = mesh_.time();
        const pass which = whole_step().timeIndex() != step_index_          ? pass::FIRST
                           : time.value() > end_ + 0.5 * time.deltaTValue() ? pass::SUB_CYCLE
                                                                            : pass::REPEAT;
        has_past_ = has_past_ || (which == pass::FIRST && step_index_ >= 0);
        step_index_ = whole_step().timeIndex();
        end_ = time.value();
        return which;
    }

    // The volumes are those of the mean flux F over the step. A scheme of second order wants that
    // at its end, (1 + b) F - b G. G is the last step's: its end for CrankNicolson, its mean for
    // backward.
    void off_centre(pass which, surfaceScalarField &volumes)
    {
        if (!latest_) {
            return;
        }
        if (mesh_.topoChanging()) {
            refuse("the time scheme ", scheme_, " on a mesh that refines: use Euler");
        }
        if (which == pass::FIRST) {
            past_ = surfaceScalarField::New("ppicPastFlux", 1 * *latest_);
            // A restart needs the old density too.
            mesh_.lookupObjectRef<volScalarField>("rho").writeOpt(IOobject::AUTO_WRITE);
        }
        if (which != pass::SUB_CYCLE) {
            *latest_ == 0 * *latest_;
        }
        const TimeState &step = whole_step();
        const scalar b = !has_past_ ? 0
                         : off_centring_
                             ? off_centring_->value(step.value())
                             : step.deltaTValue() / (step.deltaTValue() + step.deltaT0Value());
        volumes.setOriented();
        const surfaceScalarField at_end((1 + b) * volumes - b * mesh_.time().deltaT() * past_());
        *latest_ += (off_centring_ ? at_end : volumes) / step.deltaT();
        volumes = at_end;
    }

    // What changes phase crosses no face. So it goes into the old density, and keeps its velocity.
    void note_converted(pass which, const scalarField &volumes)
    {
        if (volumes.empty()) {
            return;
        }
        if (which == pass::FIRST || counted_.size() != mesh_.nCells()) {
            counted_.resize_fill(mesh_.nCells(), 0);
        }
        if (which != pass::SUB_CYCLE) {
            converted_.resize_fill(mesh_.nCells(), 0);
        }
        converted_ += SubField<scalar>(volumes, mesh_.nCells());
    }

    void correct_old_density()
    {
        if (mesh_.time().subCycling() || converted_.size() != mesh_.nCells()) {
            return;
        }
        const dictionary &fluids = mesh_.lookupObject<IOdictionary>("transportProperties");
        const auto density = [&](label n) {
            return dimensionedScalar("rho", dimDensity,
                                     fluids.subDict(fluids.get<wordList>("phases")[n]))
                .value();
        };
        mesh_.lookupObjectRef<volScalarField>("rho").oldTime().primitiveFieldRef() +=
            (density(0) - density(1)) * (converted_ - counted_) / mesh_.V().field();
        counted_ = converted_;
    }

  private:
    const TimeState &whole_step() const
    {
        return mesh_.time().subCycling() ? mesh_.time().prevTimeState() : mesh_.time();
    }

    const fvMesh &mesh_;
    word scheme_;
    autoPtr<Function1<scalar>> off_centring_;
    std::unique_ptr<surfaceScalarField> latest_; // The next step's G. Null for Euler.
    tmp<surfaceScalarField> past_;
    bool has_past_ = false;
    label step_index_ = -1;
    scalar end_ = 0;
    scalarField converted_, counted_; // In this step, and of that, what the old density has.
};

} // namespace Foam::ppic

#endif
