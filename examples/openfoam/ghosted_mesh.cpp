#include "ghosted_mesh.hpp"

#include "cyclicPolyPatch.H"
#include "ghost_search.hpp"
#include "processorPolyPatch.H"

#include <type_traits>

static_assert(std::is_same_v<Foam::scalar, double>,
              "libppic needs an OpenFOAM with double precision");

namespace Foam::ppic
{
namespace
{

scalar find_shortest_period(const polyMesh &host)
{
    scalar period = GREAT;
    for (const polyPatch &patch : host.boundaryMesh()) {
        const auto *coupled = isA<coupledPolyPatch>(patch);
        if (coupled ? !isA<processorPolyPatch>(patch) && patch.type() != cyclicPolyPatch::typeName
                    : patch.type() == "overset") {
            refuse("patch ", patch.name(), " of type ", patch.type());
        }
        if (!coupled || patch.empty()) {
            continue;
        }
        if (!coupled->parallel() || coupled->separation().size() > 1) {
            refuse("patch ", patch.name(), ": a cyclic patch must be a translation");
        }
        if (coupled->separated()) {
            period = min(period, mag(coupled->separation()[0]));
        }
    }
    return returnReduce(period, minOp<scalar>());
}

// The library's indices have 32 bits, whatever OpenFOAM's labels have.
struct mesh_builder {
    DynamicList<point> points, centres;
    std::vector<int32_t> starts, corners, owners, neighbours;
    scalarList volumes;
    DynamicList<label> originals; // Of the ghosts' faces.
    DynamicList<scalar> turns;
    image_table known_points, known_faces;

    mesh_builder(const polyMesh &host, const mesh_part &part, const scalarField &own_volumes,
                 scalar tolerance)
        : points(UIndirectList<point>(host.points(), part.points.members)),
          centres(UIndirectList<point>(host.faceCentres(), part.faces.members)), starts({0}),
          volumes(own_volumes, part.cells.members), known_points(tolerance), known_faces(tolerance)
    {
        starts.reserve(part.faces.size() + 1);
        corners.reserve(4 * size_t(part.faces.size()));
        for (const label side : part.faces.members) {
            for (const label corner : host.faces()[side]) {
                corners.push_back(part.points.places[corner]);
            }
            owners.push_back(part.cells.places[host.faceOwner()[side]]);
            neighbours.push_back(
                host.isInternalFace(side) ? part.cells.places[host.faceNeighbour()[side]] : -1);
            if (part.is_reversed(side)) {
                std::reverse(corners.begin() + starts.back() + 1, corners.end());
                std::swap(owners.back(), neighbours.back());
            }
            starts.push_back(corners.size());
        }
    }

    // Returns where the ghosts come from.
    remote_items add_ghosts(const polyMesh &host, const mesh_part &part, const cell_writer &writer,
                            scalar tolerance)
    {
        for (const label point : writer.coupled_points()) {
            if (const label n = part.points.places[point]; n >= 0) {
                known_points.enter({writer.point_number(point), points[n]}, n);
            }
        }
        for (const label side : host.globalData().coupledPatch().addressing()) {
            if (const label n = part.faces.places[side]; n >= 0) {
                known_faces.enter({writer.face_number(side), centres[n]}, n);
            }
        }
        const DynamicList<image> ghosts = find_ghosts(writer, part, tolerance);
        labelList numbers(ghosts.size());
        forAll (ghosts, n) {
            numbers[n] = ghosts[n].number;
        }
        remote_items cells(writer.cells, numbers);
        volumes.resize(part.cells.size() + ghosts.size());
        cells.fetch([&](label cell, message &out) { writer.write_cell(cell, out); },
                    [&](label slot, const scalar *&in) {
                        read_cell(part.cells.size() + slot, ghosts[slot].position, in);
                    });
        return cells;
    }

    void read_cell(label cell, const vector &shift, const scalar *&in)
    {
        volumes[cell] = *in++;
        for (label left = label(*in++); left > 0; --left) {
            const image side = take_image(in, shift);
            const label original = label(*in++);
            const scalar turn = *in++;
            const label index = known_faces.enter(side, owners.size());
            const bool is_new = index == label(owners.size());
            for (label count = label(*in++); count > 0; --count) {
                const image corner = take_image(in, shift);
                if (is_new) {
                    add_corner(corner);
                }
            }
            if (!is_new) {
                neighbours[index] = cell;
                continue;
            }
            starts.push_back(corners.size());
            centres.push_back(side.position);
            owners.push_back(cell);
            neighbours.push_back(-1);
            originals.push_back(original);
            turns.push_back(turn);
        }
    }

    void add_corner(const image &corner)
    {
        corners.push_back(known_points.enter(corner, points.size()));
        if (corners.back() == points.size()) {
            points.push_back(corner.position);
        }
    }

    ppic_mesh_layout describe(label owned_count) const
    {
        if (corners.size() > size_t(INT32_MAX)) {
            refuse("over 2^31 corners of faces on one rank: use more ranks");
        }
        ppic_mesh_layout layout{};
        layout.points = reinterpret_cast<const double *>(points.cdata());
        layout.face_starts = starts.data();
        layout.face_points = corners.data();
        layout.owners = owners.data();
        layout.neighbours = neighbours.data();
        layout.face_centres = reinterpret_cast<const double *>(centres.cdata());
        layout.cell_volumes = volumes.cdata();
        layout.point_count = points.size();
        layout.face_count = owners.size();
        layout.cell_count = volumes.size();
        layout.owned_count = owned_count;
        return layout;
    }
};

} // namespace

ghosted_mesh::ghosted_mesh(const polyMesh &host, mesh_part part, const scalarField &volumes)
    : host_(host), part_(std::move(part)), mesh_(nullptr, ppic_mesh_destroy)
{
    if (host.nCells() == 0) {
        refuse("a rank without cells: use fewer ranks");
    }
    const scalar period = find_shortest_period(host);
    for (const polyPatch &patch : host.boundaryMesh()) {
        has_ghosts_ = has_ghosts_ || patch.coupled();
    }
    mesh_builder builder(host, part_, volumes, SAME_IMAGE * period);
    if (has_ghosts_) {
        const cell_writer writer(host, part_, volumes);
        cells_ = builder.add_ghosts(host, part_, writer, SAME_IMAGE * period);
        faces_ = remote_items(writer.faces, builder.originals);
    }
    for (const polyPatch &patch : host.boundaryMesh()) {
        const auto all = builder.neighbours.begin();
        if (patch.coupled() && !part_.is_band() &&
            std::count(all + patch.start(), all + patch.start() + patch.size(), -1) > 0) {
            refuse("patch ", patch.name(), ": it is a cyclic baffle");
        }
    }

    ppic_mesh_layout layout = builder.describe(part_.cells.size());
    layout.kind = part_.is_band() ? PPIC_MESH_3D : PPIC_MESH_ANY;
    ppic_mesh *made = nullptr;
    int32_t fault[2];
    const ppic_status status = ppic_mesh_create(&layout, &made, fault);
    if (status != PPIC_OK) {
        stop(status, "read the mesh", fault);
    }
    mesh_.reset(made);
    cell_count_ = layout.cell_count;
    neighbours_ = std::move(builder.neighbours);
    turns_.transfer(builder.turns);
}

void ghosted_mesh::share_faces(UList<scalar> &values) const
{
    if (has_ghosts_) {
        faces_.copy(values.data(), part_.faces.size());
    }
}

void ghosted_mesh::share_fluxes(UList<scalar> &values) const
{
    share_faces(values);
    forAll (turns_, n) {
        values[part_.faces.size() + n] *= turns_[n];
    }
}

void ghosted_mesh::connect(ppic_step_options &options)
{
    if (!has_ghosts_) {
        return;
    }
    options.context = this;
    options.exchange = [](ppic_halo *halo, void *context) {
        const ghosted_mesh &self = *static_cast<ghosted_mesh *>(context);
        if (halo->width > 0) {
            self.cells_.copy(halo->values, self.part_.cells.size(), halo->width, halo->wanted);
        }
        reduce(halo->largest, int(std::size(halo->largest)), maxOp<scalar>(), UPstream::msgType(),
               UPstream::worldComm);
        return 0;
    };
}

void ghosted_mesh::check(ppic_status status, const char *task) const
{
    if (status == PPIC_OTHER_RANK_FAILED) {
        // That rank is about to end the run, and its message has the cause.
        UPstream::barrier(UPstream::worldComm);
    }
    if (status != PPIC_OK) {
        int32_t fault[2] = {-1, -1};
        ppic_mesh_get_fault(get(), fault);
        stop(status, task, fault);
    }
}

void ghosted_mesh::stop(ppic_status status, const char *task, const int32_t fault[2]) const
{
    Ostream &out = FatalErrorInFunction;
    out << "libppic could not " << task << ": " << ppic_status_message(status);
    if (fault[0] >= part_.cells.size() || fault[1] >= part_.faces.size()) {
        out << nl << "The place is just beyond a processor or cyclic patch.";
    } else if (fault[0] >= 0) {
        const label cell = part_.cells.members[fault[0]];
        out << nl << "The place is cell " << cell << " at " << host_.cellCentres()[cell];
    } else if (fault[1] >= 0) {
        const label side = part_.faces.members[fault[1]];
        out << nl << "The place is face " << side << " at " << host_.faceCentres()[side];
    }
    out << exit(FatalError);
}

} // namespace Foam::ppic
