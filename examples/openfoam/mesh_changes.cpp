// What becomes of the interface when OpenFOAM moves, refines or coarsens the mesh.
#include "paraboloids.hpp"

#include "mapPolyMesh.H"

#include <map>

namespace Foam::ppic
{
namespace
{

// The integrals of 1, x and x x over the part of a cell below a surface, with x from its centre.
struct integrals {
    scalar volume;
    cell_moments moments;
};

integrals integrate(const polyMesh &host, label cell, ppic_paraboloid surface,
                    const ghosted_mesh &cells)
{
    const point &centre = host.cellCentres()[cell];
    const labelList points = host.cells()[cell].labels(host.faces());
    pointField vertices(host.points(), points);
    vertices -= centre;
    std::vector<int32_t> starts{0}, corners;
    for (const label side : host.cells()[cell]) {
        const face &outline = host.faces()[side];
        for (const label corner :
             host.faceOwner()[side] == cell ? outline : outline.reverseFace()) {
            corners.push_back(points.find(corner));
        }
        starts.push_back(corners.size());
    }
    ppic_polyhedron polyhedron{};
    polyhedron.vertices = reinterpret_cast<const double *>(vertices.cdata());
    polyhedron.face_starts = starts.data();
    polyhedron.face_vertices = corners.data();
    polyhedron.vertex_count = vertices.size();
    polyhedron.face_count = starts.size() - 1;
    for (direction i = 0; i < 3; ++i) {
        surface.origin[i] -= centre[i];
    }
    ppic_moments found{};
    symmTensor second;
    cells.check(ppic_clip_second_moments(&polyhedron, &surface, &found, second.data()),
                "refine a cell");
    return {found.volume, {vector(found.first[0], found.first[1], found.first[2]), second}};
}

// Returns the fraction.
scalar cut(const polyMesh &host, label cell, const ppic_paraboloid &surface,
           const ghosted_mesh &cells, cell_moments &moments)
{
    ppic_paraboloid opposite;
    cells.check(ppic_paraboloid_complement(&surface, &opposite), "refine a cell");
    const integrals liquid = integrate(host, cell, surface, cells),
                    gas = integrate(host, cell, opposite, cells);
    const scalar volume = liquid.volume + gas.volume, f = clamp(liquid.volume / volume, zero_one());
    moments = {((1 - f) * liquid.moments.first - f * gas.moments.first) / volume,
               ((1 - f) * liquid.moments.second - f * gas.moments.second) / volume};
    return f;
}

// Children need not fill a warped parent exactly. The phase of which they hold too much shrinks.
void keep_volume(scalar parent, const scalarField &volumes, scalarField &fractions)
{
    const scalar mean = sum(volumes * fractions) / sum(volumes);
    if (mean > parent) {
        fractions *= parent / mean;
    } else if (mean < parent) {
        fractions = 1 - (1 - fractions) * ((1 - parent) / (1 - mean));
    }
}

ppic_paraboloid place_surface(const rigid_frame &frame, ppic_paraboloid surface)
{
    const point origin =
        frame.place(point(surface.origin[0], surface.origin[1], surface.origin[2]));
    std::copy(origin.begin(), origin.end(), surface.origin);
    for (double *row : surface.axes) {
        const vector axis = frame.turn() & vector(row[0], row[1], row[2]);
        std::copy(axis.begin(), axis.end(), row);
    }
    return surface;
}

} // namespace

bool paraboloids::movePoints()
{
    const tensor before = frame_.turn();
    const bool was_read = frame_.is_first_move();
    const bool is_rigid = returnReduceAnd(frame_.follow(mesh()));
    if (!is_rigid && has_taken_over()) {
        refuse("a mesh that deforms: it may only move as one rigid body");
    }
    if (moments_) {
        moments_->turn(frame_.turn() & before.T());
    }
    // The first move puts exact points in the place of a restart's rounded ones.
    if (!is_rigid || was_read) {
        cells_.reset();
        frame_.reset(mesh());
    }
    return true;
}

// OpenFOAM has given each child its parent's values. The library still has the old mesh.
void paraboloids::cut_children(const mapPolyMesh &map)
{
    const scalarField &volumes = mesh().cellVolumes();
    std::map<label, DynamicList<label>> families;
    forAll (map.cellMap(), cell) {
        const label parent = map.cellMap()[cell];
        const label place = parent >= 0 ? part().cells.places[parent] : -1;
        if (place >= 0 && is_mixed(fractions_[place]) && map.reverseCellMap()[parent] != cell) {
            families[parent].push_back(cell);
        }
    }
    scalarField &alpha = moved_->primitiveFieldRef();
    for (auto &[parent, children] : families) {
        const label place = part().cells.places[parent];
        ppic_interface found;
        if (map.reverseCellMap()[parent] < 0 ||
            ppic_mesh_get_interface(cells_->get(), place, &found) != PPIC_OK) {
            continue;
        }
        children.push_back(map.reverseCellMap()[parent]);
        const ppic_paraboloid surface = place_surface(frame_, found.surface);
        scalarField shares(children.size());
        List<cell_moments> moments(children.size());
        forAll (children, n) {
            shares[n] = cut(mesh(), children[n], surface, *cells_, moments[n]);
        }
        keep_volume(fractions_[place], scalarField(volumes, children), shares);
        forAll (children, n) {
            alpha[children[n]] = shares[n];
            if (moments_) {
                moments_->set(children[n], shares[n], moments[n]);
            }
        }
    }
}

void paraboloids::updateMesh(const mapPolyMesh &map)
{
    if (has_taken_over() && cells_) {
        cut_children(map);
    }
    if (moments_) {
        // A mean of moments about different centres is none of the merged cell's.
        for (const objectMap &merged : map.cellsFromCellsMap()) {
            moments_->set(merged.index(), alpha_[merged.index()], {});
        }
        moments_->forget_saved();
    }
    cells_.reset();
    porosity_.clear();
    angles_.clear();
    has_changed_ = true;
    frame_.reset(mesh());
}

} // namespace Foam::ppic
