// OpenFOAM's halos carry values but no geometry, so each ghost is fetched whole and then joined to
// what is there. Cyclic patches give a point, face or cell several images. An image is known by its
// global number and its position, which differs between images by at least a period.
#ifndef PPIC_FOAM_GHOST_SEARCH_HPP
#define PPIC_FOAM_GHOST_SEARCH_HPP

#include "mesh_part.hpp"
#include "remote_items.hpp"

// It lacks the includes that it needs.
#include "dummyTransform.H"

#include <unordered_map>

namespace Foam::ppic
{

constexpr int GHOST_LAYERS = 2;

// Two images are one if they are closer than this share of the shortest period.
constexpr scalar SAME_IMAGE = 0.01;

struct image {
    label number;
    vector position; // For a cell, the shift from its original.
};

inline void put_image(message &out, const image &item)
{
    for (const scalar value :
         {scalar(item.number), item.position.x(), item.position.y(), item.position.z()}) {
        out.push_back(value);
    }
}

inline image take_image(const scalar *&in, const vector &shift)
{
    in += 4;
    return {label(in[-4]), vector(in[-3], in[-2], in[-1]) + shift};
}

class image_table
{
  public:
    explicit image_table(scalar tolerance) : tolerance_(tolerance)
    {
    }

    // Returns the index of the image, which is `next` if it is new.
    label enter(const image &item, label next)
    {
        for (auto [known, end] = entries_.equal_range(item.number); known != end; ++known) {
            if (mag(known->second.position - item.position) < tolerance_) {
                return known->second.number;
            }
        }
        entries_.emplace(item.number, image{next, item.position});
        return next;
    }

  private:
    scalar tolerance_;
    std::unordered_multimap<label, image> entries_;
};

// Describes the cells of this rank's part to those that want them as ghosts.
class cell_writer
{
  public:
    const globalIndex cells, faces; // Of the parts.

    cell_writer(const polyMesh &host, const mesh_part &part, const scalarField &volumes)
        : cells(part.cells.size()), faces(part.faces.size()), host_(host), part_(part),
          volumes_(volumes), places_(host.globalData().coupledPatch().meshPointMap()),
          first_point_(globalIndex(host.nPoints()).localStart()),
          first_face_(globalIndex(host.nFaces()).localStart()), point_numbers_(coupled_points()),
          face_numbers_(identity(host.nBoundaryFaces(), first_face_ + host.nInternalFaces())),
          sharers_(point_numbers_.size())
    {
        forAll (sharers_, n) {
            sharers_[n] = list_own_sharers(coupled_points()[n]);
            point_numbers_[n] += first_point_;
        }
        const auto join = [](scalarList &all, const scalarList &more) { all.push_back(more); };
        syncTools::syncPointList(host, coupled_points(), sharers_, join, scalarList(),
                                 dummyTransform());
        syncTools::syncPointList(host, coupled_points(), point_numbers_, minEqOp<label>(), labelMax,
                                 dummyTransform());
        syncTools::syncBoundaryFaceList(host, face_numbers_, minEqOp<label>(), dummyTransform());
    }

    // These two are the same on all sides of a coupled patch.
    label point_number(label point) const
    {
        const label place = places_.lookup(point, -1);
        return place < 0 ? first_point_ + point : point_numbers_[place];
    }
    label face_number(label side) const
    {
        const label place = side - host_.nInternalFaces();
        return place < 0 ? first_face_ + side : face_numbers_[place];
    }

    const labelList &coupled_points() const
    {
        return host_.globalData().coupledPatch().meshPoints();
    }

    void add_cells_at(label point, DynamicList<image> &ring) const
    {
        const label place = places_.lookup(point, -1);
        const scalarList sharers = place < 0 ? list_own_sharers(point) : sharers_[place];
        for (const scalar *in = sharers.cdata(); in < sharers.cdata() + sharers.size();) {
            const image sharer = take_image(in, Zero);
            ring.push_back({sharer.number, host_.points()[point] - sharer.position});
        }
    }

    void write_ring(label place, message &out) const
    {
        const label cell = part_.cells.members[place];
        DynamicList<image> ring;
        for (const label point : host_.cells()[cell].labels(host_.faces())) {
            add_cells_at(point, ring);
        }
        out.push_back(ring.size());
        for (const image &other : ring) {
            put_image(out, other);
        }
    }

    // Its faces point out of it. mesh_builder::read_cell is the counterpart.
    void write_cell(label place, message &out) const
    {
        const label cell = part_.cells.members[place];
        out.push_back(volumes_[cell]);
        out.push_back(host_.cells()[cell].size());
        for (const label side : host_.cells()[cell]) {
            const bool is_owner = host_.faceOwner()[side] == cell;
            const face &corners = host_.faces()[side];
            put_image(out, {face_number(side), host_.faceCentres()[side]});
            out.push_back(faces.toGlobal(part_.faces.places[side]));
            out.push_back(is_owner || part_.is_reversed(side) ? 1 : -1);
            out.push_back(corners.size());
            for (const label point : is_owner ? corners : corners.reverseFace()) {
                put_image(out, {point_number(point), host_.points()[point]});
            }
        }
    }

  private:
    // This rank's cells at a point, each with the position that the point has there.
    scalarList list_own_sharers(label point) const
    {
        message out;
        for (const label cell : host_.pointCells()[point]) {
            if (const label place = part_.cells.places[cell]; place >= 0) {
                put_image(out, {cells.toGlobal(place), host_.points()[point]});
            }
        }
        return scalarList(std::move(out));
    }

    const polyMesh &host_;
    const mesh_part &part_;
    const scalarField &volumes_;
    const Map<label> &places_; // Of the coupled points, in the lists below.
    const label first_point_, first_face_;
    labelList point_numbers_, face_numbers_; // The second is of boundary faces.
    List<scalarList> sharers_;               // The same from all sides.
};

inline DynamicList<image> find_ghosts(const cell_writer &writer, const mesh_part &part,
                                      scalar tolerance)
{
    DynamicList<image> ghosts, ring;
    image_table known(tolerance);
    for (const label point : writer.coupled_points()) {
        if (part.points.places[point] >= 0) {
            writer.add_cells_at(point, ring);
        }
    }
    for (int layer = 1;; ++layer) {
        const label first = ghosts.size();
        DynamicList<label> added;
        for (const image &cell : ring) {
            const bool is_own = writer.cells.isLocal(cell.number) && mag(cell.position) < tolerance;
            if (!is_own && known.enter(cell, ghosts.size()) == ghosts.size()) {
                ghosts.push_back(cell);
                added.push_back(cell.number);
            }
        }
        if (layer == GHOST_LAYERS) {
            return ghosts;
        }
        ring.clear();
        remote_items(writer.cells, added)
            .fetch([&](label cell, message &out) { writer.write_ring(cell, out); },
                   [&](label slot, const scalar *&in) {
                       for (label left = label(*in++); left > 0; --left) {
                           ring.push_back(take_image(in, ghosts[first + slot].position));
                       }
                   });
    }
}

} // namespace Foam::ppic

#endif
