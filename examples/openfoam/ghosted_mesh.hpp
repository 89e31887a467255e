// A part of an OpenFOAM mesh as a ppic_mesh. Its own points, faces and cells have the part's
// numbers. Two layers of ghosts follow, from beyond processor and cyclic patches.
#ifndef PPIC_FOAM_GHOSTED_MESH_HPP
#define PPIC_FOAM_GHOSTED_MESH_HPP

#include "mesh_part.hpp"
#include "remote_items.hpp"

#include <memory>
#include <ppic.h>
#include <vector>

namespace Foam::ppic
{

// Stops the run with "libppic does not support " and the words.
template <class... Words> void refuse(const Words &...words)
{
    Ostream &out = FatalErrorIn("libppic") << "libppic does not support ";
    (out << ... << words) << exit(FatalError);
}

class ghosted_mesh
{
  public:
    // `volumes` are those that the fluids fill. Stops at a patch that it cannot serve.
    ghosted_mesh(const polyMesh &host, mesh_part part, const scalarField &volumes);

    const mesh_part &part() const
    {
        return part_;
    }

    ppic_mesh *get() const
    {
        return mesh_.get();
    }

    // These count the ghosts too.
    label cell_count() const
    {
        return cell_count_;
    }
    label face_count() const
    {
        return label(neighbours_.size());
    }

    // Of one of the part's own faces. It is -1 only where there is no neighbour either.
    label owner(label face) const
    {
        return part_.cells.places[host_.faceOwner()[part_.faces.members[face]]];
    }

    // The cell or ghost that a face points to, or -1.
    label neighbour(label face) const
    {
        return neighbours_[face];
    }

    // All ranks call these together. Each gives the ghosts the values of their originals.
    void share_faces(UList<scalar> &values) const;
    void share_fluxes(UList<scalar> &values) const;

    // The exchange of ppic_step_options, if any rank has ghosts.
    void connect(ppic_step_options &options);

    // Unless all is well, stops with the cause and the place.
    void check(ppic_status status, const char *task) const;

  private:
    void stop(ppic_status status, const char *task, const int32_t fault[2]) const;

    const polyMesh &host_;
    const mesh_part part_;
    std::unique_ptr<ppic_mesh, void (*)(ppic_mesh *)> mesh_;
    std::vector<int32_t> neighbours_;
    label cell_count_;
    bool has_ghosts_ = UPstream::parRun(); // On any rank.
    remote_items cells_, faces_;
    scalarList turns_; // -1 where a ghost's face points against its original, or 1.
};

} // namespace Foam::ppic

#endif
