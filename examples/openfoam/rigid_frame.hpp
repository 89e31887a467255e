// Where a mesh that moves as one body lies. The library's copy stays where it was made, since the
// solver's fluxes are relative to the mesh.
#ifndef PPIC_FOAM_RIGID_FRAME_HPP
#define PPIC_FOAM_RIGID_FRAME_HPP

#include "polyMesh.H"

namespace Foam::ppic
{

class rigid_frame
{
  public:
    // Takes the mesh's present place as its home.
    void reset(const polyMesh &host)
    {
        home_ = host.points();
        turn_ = tensor::I;
        shift_ = Zero;
        tolerance_ = -1;
    }

    // Whether the home may have been read from a file, and so be rounded.
    bool is_first_move() const
    {
        return is_first_move_;
    }

    // False if the points have not moved as one body.
    bool follow(const polyMesh &host)
    {
        if (tolerance_ < 0) {
            choose_marks(host);
        }
        const pointField &points = host.points();
        turn_ = find_axes(points).T() & find_axes(home_);
        shift_ = points[marks_[0]] - (turn_ & home_[marks_[0]]);
        const scalar rounding = is_first_move_ ? MOST_ROUNDING * max(mag(home_)) : 0;
        is_first_move_ = false;
        forAll (points, n) {
            if (magSqr(points[n] - place(home_[n])) > sqr(tolerance_ + rounding)) {
                return false;
            }
        }
        return true;
    }

    // From home to the present place.
    const tensor &turn() const
    {
        return turn_;
    }
    point place(const point &at_home) const
    {
        return (turn_ & at_home) + shift_;
    }

  private:
    static constexpr scalar MOST_STRAY = 1e-3; // Of the shortest edge.

    // Of the distance from the origin. A restart reads points of as few as six digits, and the
    // marks pass their errors on to the other points.
    static constexpr scalar MOST_ROUNDING = 1e-4;

    template <class Measure> label find_farthest(Measure measure) const
    {
        const auto is_nearer = [&](const point &a, const point &b) {
            return measure(a - home_[0]) < measure(b - home_[0]);
        };
        return label(std::max_element(home_.begin(), home_.end(), is_nearer) - home_.begin());
    }

    // Three points that span a large triangle.
    void choose_marks(const polyMesh &host)
    {
        marks_[0] = 0;
        marks_[1] = find_farthest([](const vector &arm) { return magSqr(arm); });
        const vector along = home_[marks_[1]] - home_[0];
        marks_[2] = find_farthest([&](const vector &arm) { return magSqr(arm ^ along); });
        scalar shortest = GREAT;
        for (const face &side : host.faces()) {
            forAll (side, n) {
                const scalar length = side.edge(n).mag(home_);
                shortest = length > 0 ? min(shortest, length) : shortest;
            }
        }
        tolerance_ = MOST_STRAY * shortest;
    }

    tensor find_axes(const pointField &points) const
    {
        const vector first = normalised(points[marks_[1]] - points[marks_[0]]);
        const vector third = normalised(first ^ (points[marks_[2]] - points[marks_[0]]));
        return tensor(first, third ^ first, third);
    }

    pointField home_;
    label marks_[3] = {};
    scalar tolerance_ = -1; // Negative until the marks are chosen.
    bool is_first_move_ = true;
    tensor turn_ = tensor::I;
    vector shift_ = Zero;
};

} // namespace Foam::ppic

#endif
