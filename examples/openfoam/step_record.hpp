// What the advections of one time step share. There are several with sub-cycles or outer
// correctors.
#ifndef PPIC_FOAM_STEP_RECORD_HPP
#define PPIC_FOAM_STEP_RECORD_HPP

#include "paraboloids.hpp"

namespace Foam::ppic
{

class step_record
{
  public:
    explicit step_record(const fvMesh &mesh) : mesh_(mesh)
    {
    }

    // Call it once for each advection.
    pass begin()
    {
        const Time &time = mesh_.time();
        const label index = time.subCycling() ? time.prevTimeState().timeIndex() : time.timeIndex();
        const bool goes_on = time.value() > end_ + 0.5 * time.deltaTValue();
        pass_ = index != step_index_ ? pass::FIRST : goes_on ? pass::SUB_CYCLE : pass::REPEAT;
        step_index_ = index;
        end_ = time.value();
        return pass_;
    }

    bool has_begun() const
    {
        return step_index_ == mesh_.time().timeIndex();
    }

    // What changes phase crosses no face. So it goes into the old density, and keeps its velocity.
    void note_converted(const scalarField &volumes)
    {
        if (volumes.empty()) {
            return;
        }
        if (pass_ == pass::FIRST || counted_.size() != mesh_.nCells()) {
            counted_.resize_fill(mesh_.nCells(), 0);
        }
        if (pass_ != pass::SUB_CYCLE) {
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
    const fvMesh &mesh_;
    pass pass_ = pass::FIRST;
    label step_index_ = -1;
    scalar end_ = 0;
    scalarField converted_, counted_; // In this step, and of that, what the old density has.
};

} // namespace Foam::ppic

#endif
