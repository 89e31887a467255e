// The moments of ppic_moment_fields, as fields that OpenFOAM saves, decomposes and maps. They lie
// along the case's axes. A third field has the fractions that they belong to, which tells where
// something else, such as setFields, has changed a cell.
#ifndef PPIC_FOAM_MOMENT_FIELDS_HPP
#define PPIC_FOAM_MOMENT_FIELDS_HPP

#include "volFields.H"

#include <ppic.h>

namespace Foam::ppic
{

struct cell_moments {
    vector first = Zero;
    symmTensor second = Zero;

    cell_moments turned(const tensor &turn) const
    {
        return {turn & first, transform(turn, second)};
    }
};

inline void view_moments(UList<cell_moments> &moments, ppic_field views[9])
{
    static_assert(sizeof(cell_moments) == 9 * sizeof(double));
    for (int k = 0; k < 9; ++k) {
        views[k] = {reinterpret_cast<double *>(moments.data()) + k, {9, 0, 0}};
    }
}

inline bool is_mixed(scalar fraction)
{
    return fraction > PPIC_FRACTION_TOLERANCE && fraction < 1 - PPIC_FRACTION_TOLERANCE;
}

class moment_fields
{
  public:
    explicit moment_fields(const volScalarField &alpha)
        : fractions_(name("ppicFraction", alpha), alpha.mesh(), scalar(0), dimless),
          first_(name("ppicFirstMoments", alpha), alpha.mesh(), vector::zero, dimLength),
          second_(name("ppicSecondMoments", alpha), alpha.mesh(), symmTensor::zero, dimArea)
    {
    }

    // Zeros, which stand for "not known", unless they belong to this fraction.
    cell_moments get(label cell, scalar fraction) const
    {
        return mag(fraction - fractions_[cell]) < SAME_FRACTION
                   ? cell_moments{first_[cell], second_[cell]}
                   : cell_moments{};
    }

    void set(label cell, scalar fraction, const cell_moments &moments)
    {
        fractions_[cell] = fraction;
        first_[cell] = moments.first;
        second_[cell] = moments.second;
    }

    // For a source. The centroids of the phases stay as far apart, which suits a sliver too.
    void change_fraction(label cell, scalar to)
    {
        const scalar from = fractions_[cell];
        const scalar scale =
            is_mixed(from) && is_mixed(to) ? to * (1 - to) / (from * (1 - from)) : 0;
        set(cell, to, {scale * first_[cell], scale * second_[cell]});
    }

    void turn(const tensor &by)
    {
        forAll (fractions_, cell) {
            if (is_mixed(fractions_[cell])) {
                set(cell, fractions_[cell], get(cell, fractions_[cell]).turned(by));
            }
        }
    }

    // Outer correctors take a step again from its start.
    void save()
    {
        saved_.clear();
        forAll (fractions_, cell) {
            if (is_mixed(fractions_[cell])) {
                saved_.push_back({cell, fractions_[cell], get(cell, fractions_[cell])});
            }
        }
    }
    void restore()
    {
        for (const saved_cell &saved : saved_) {
            set(saved.cell, saved.fraction, saved.moments);
        }
    }
    void forget_saved()
    {
        saved_.clear();
    }

    bool write() const
    {
        return fractions_.write() && first_.write() && second_.write();
    }

  private:
    // A file may hold as few as six digits.
    static constexpr scalar SAME_FRACTION = 1e-5;

    struct saved_cell {
        label cell;
        scalar fraction;
        cell_moments moments;
    };

    static IOobject name(const char *kind, const volScalarField &alpha)
    {
        return IOobject(IOobject::groupName(kind, alpha.group()),
                        alpha.time().timeName(alpha.time().startTime().value()), alpha.mesh(),
                        IOobject::READ_IF_PRESENT, IOobject::AUTO_WRITE);
    }

    volScalarField fractions_;
    volVectorField first_;
    volSymmTensorField second_;
    std::vector<saved_cell> saved_;
};

} // namespace Foam::ppic

#endif
