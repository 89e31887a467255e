// The cells of this rank that the library is given: all of them, or a band about the interface.
// A band makes the cost of a new ppic_mesh follow the interface. Outside it a face carries one
// phase and no force.
#ifndef PPIC_FOAM_MESH_PART_HPP
#define PPIC_FOAM_MESH_PART_HPP

#include "surfaceFields.H"
#include "syncTools.H"
#include "volFields.H"

namespace Foam::ppic
{

// Some of the host's cells, faces or points, in the host's order.
struct selection {
    labelList members; // The host's number of each.
    labelList places;  // By the host's number: the place in `members`, or -1.

    selection() = default;
    explicit selection(const bitSet &chosen) : members(chosen.toc()), places(chosen.size(), -1)
    {
        forAll (members, n) {
            places[members[n]] = n;
        }
    }

    label size() const
    {
        return members.size();
    }
};

class mesh_part
{
  public:
    selection cells, faces, points;

    explicit mesh_part(const polyMesh &host)
        : cells(bitSet(host.nCells(), true)), faces(bitSet(host.nFaces(), true)),
          points(bitSet(host.nPoints(), true)), host_(host)
    {
    }

    // So many layers about the seeds, each of the cells that share a point with the last.
    // All ranks call this together.
    mesh_part(const polyMesh &host, const labelUList &seeds, label layers)
        : host_(host), room_(host.nCells(), -1)
    {
        bitSet has_cell(host.nCells()), has_face(host.nFaces()), has_point(host.nPoints());
        DynamicList<label> layer(seeds), front;
        for (label room = layers; room >= 0; --room) {
            front.clear();
            for (const label cell : layer) {
                room_[cell] = room;
                has_cell.set(cell);
                add_outline(cell, has_face, has_point, front);
            }
            if (room > 0) {
                add_far_sides(has_point, front);
                layer = find_next_layer(front, has_cell);
            }
        }
        // Every rank takes part in the step.
        if (has_cell.none() && host.nCells() > 0) {
            has_cell.set(0);
            add_outline(0, has_face, has_point, front);
        }
        cells = selection(has_cell);
        faces = selection(has_face);
        points = selection(has_point);
    }

    bool is_band() const
    {
        return !room_.empty();
    }

    // Whether so many layers about each of the seeds lie inside.
    bool surrounds(const labelUList &seeds, label layers) const
    {
        return !is_band() || std::all_of(seeds.begin(), seeds.end(),
                                         [&](label cell) { return room_[cell] >= layers; });
    }

    // A face on the band's edge must point out of it, and so may be the reverse of the host's.
    bool is_reversed(label host_face) const
    {
        return cells.places[host_.faceOwner()[host_face]] < 0;
    }

    // From the host's numbers to the part's. A flux changes its sign where its face is reversed.
    void read_cells(const UList<scalar> &by_host, UList<scalar> &values) const
    {
        forAll (cells, n) {
            values[n] = by_host[cells.members[n]];
        }
    }
    void read_faces(const surfaceScalarField &field, UList<scalar> &values) const
    {
        visit_faces(field.primitiveField(), field.boundaryField(),
                    [&](scalar given, label n) { values[n] = given; });
    }
    void read_fluxes(const surfaceScalarField &field, UList<scalar> &values) const
    {
        visit_faces(field.primitiveField(), field.boundaryField(),
                    [&](scalar given, label n) { values[n] = sign(n) * given; });
    }

    // And back. Cells and faces outside the part keep their values.
    void write_cells(const UList<scalar> &values, UList<scalar> &by_host) const
    {
        forAll (cells, n) {
            by_host[cells.members[n]] = values[n];
        }
    }
    void write_fluxes(const UList<scalar> &values, surfaceScalarField &field) const
    {
        visit_faces(field.primitiveFieldRef(), field.boundaryFieldRef(),
                    [&](scalar &found, label n) { found = sign(n) * values[n]; });
    }

  private:
    scalar sign(label n) const
    {
        return is_reversed(faces.members[n]) ? -1 : 1;
    }

    template <class Inner, class Outer, class Visit>
    void visit_faces(Inner &inner, Outer &outer, Visit visit) const
    {
        for (label n = 0; n < faces.size() && faces.members[n] < inner.size(); ++n) {
            visit(inner[faces.members[n]], n);
        }
        for (auto &patch : outer) {
            forAll (patch, k) {
                if (const label n = faces.places[patch.patch().start() + k]; n >= 0) {
                    visit(patch[k], n);
                }
            }
        }
    }

    // The points that are new go into `front`.
    void add_outline(label cell, bitSet &has_face, bitSet &has_point,
                     DynamicList<label> &front) const
    {
        for (const label side : host_.cells()[cell]) {
            if (!has_face.set(side)) {
                continue;
            }
            for (const label corner : host_.faces()[side]) {
                if (has_point.set(corner)) {
                    front.push_back(corner);
                }
            }
        }
    }

    // The points that have been reached from beyond a processor or cyclic patch.
    void add_far_sides(bitSet &has_point, DynamicList<label> &front) const
    {
        const labelList &coupled = host_.globalData().coupledPatch().meshPoints();
        labelList is_reached(coupled.size());
        forAll (coupled, n) {
            is_reached[n] = has_point.test(coupled[n]);
        }
        syncTools::syncPointList(host_, coupled, is_reached, maxEqOp<label>(), label(0));
        forAll (coupled, n) {
            if (is_reached[n] != 0 && has_point.set(coupled[n])) {
                front.push_back(coupled[n]);
            }
        }
    }

    DynamicList<label> find_next_layer(const labelUList &front, bitSet &has_cell) const
    {
        DynamicList<label> layer;
        for (const label corner : front) {
            for (const label cell : host_.pointCells()[corner]) {
                if (has_cell.set(cell)) {
                    layer.push_back(cell);
                }
            }
        }
        return layer;
    }

    const polyMesh &host_;
    labelList
        room_; // By the host's cell: the layers that lie beyond it, or -1. Empty for all cells.
};

} // namespace Foam::ppic

#endif
